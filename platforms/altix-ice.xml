<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!--
  The SGI Altix ICE cluster of Magoulès and Gbikpi-Benissan's paper on asynchronous Parareal.

  From the paper: 68 nodes, each with 12 cores (two Xeon X5650 at 2.66 GHz), on QDR Infiniband at 40 Gb/s.
  Derived:        4 GB/s of data per link, since QDR sends 10 bits for every 8.
  Assumed:        1 us per link; a non-blocking tree of 4 leaf switches with 17 nodes each;
                  8 GB/s and 0.3 us within a node; 4 flops per cycle. None of these was measured.

  Costs hold on the fastest host, so the speed itself changes no result.
-->
<platform version="4.1">
  <cluster id="altix-ice" prefix="node-" suffix="" radical="0-67" core="12" speed="10.64Gf"
           bw="4GBps" lat="1us" loopback_bw="8GBps" loopback_lat="0.3us"
           topology="FAT_TREE" topo_parameters="2;17,4;1,17;1,1"/>
</platform>
