<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!--
  128 workstations of 8 cores on one gigabit Ethernet switch.
  117 MB/s is 1 Gb/s less the frames' headers. The latencies and the figures within a node are assumed.
-->
<platform version="4.1">
  <cluster id="gigabit-ethernet" prefix="node-" suffix="" radical="0-127" core="8" speed="10Gf"
           bw="117MBps" lat="25us" loopback_bw="8GBps" loopback_lat="0.3us"/>
</platform>
