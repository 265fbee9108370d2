<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!--
  A current Infiniband cluster: 128 nodes of 64 cores on a non-blocking fat tree of NDR links (400 Gb/s).
  The link rate is nominal. The latencies and the figures within a node are assumed; none was measured.
-->
<platform version="4.1">
  <cluster id="infiniband-ndr" prefix="node-" suffix="" radical="0-127" core="64" speed="40Gf"
           bw="50GBps" lat="0.5us" loopback_bw="20GBps" loopback_lat="0.2us"
           topology="FAT_TREE" topo_parameters="2;32,4;1,32;1,1"/>
</platform>
