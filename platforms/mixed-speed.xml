<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!--
  A cluster of three generations on 100 Gb/s links: 32 nodes of 8 cores. They alternate between full speed,
  70% and 50% of it, so that even a small job meets all three. Every value is assumed.
-->
<platform version="4.1">
  <zone id="mixed-speed" routing="Cluster">
    <host id="node-0" core="8" speed="20Gf"/>
    <host id="node-1" core="8" speed="14Gf"/>
    <host id="node-2" core="8" speed="10Gf"/>
    <host id="node-3" core="8" speed="20Gf"/>
    <host id="node-4" core="8" speed="14Gf"/>
    <host id="node-5" core="8" speed="10Gf"/>
    <host id="node-6" core="8" speed="20Gf"/>
    <host id="node-7" core="8" speed="14Gf"/>
    <host id="node-8" core="8" speed="10Gf"/>
    <host id="node-9" core="8" speed="20Gf"/>
    <host id="node-10" core="8" speed="14Gf"/>
    <host id="node-11" core="8" speed="10Gf"/>
    <host id="node-12" core="8" speed="20Gf"/>
    <host id="node-13" core="8" speed="14Gf"/>
    <host id="node-14" core="8" speed="10Gf"/>
    <host id="node-15" core="8" speed="20Gf"/>
    <host id="node-16" core="8" speed="14Gf"/>
    <host id="node-17" core="8" speed="10Gf"/>
    <host id="node-18" core="8" speed="20Gf"/>
    <host id="node-19" core="8" speed="14Gf"/>
    <host id="node-20" core="8" speed="10Gf"/>
    <host id="node-21" core="8" speed="20Gf"/>
    <host id="node-22" core="8" speed="14Gf"/>
    <host id="node-23" core="8" speed="10Gf"/>
    <host id="node-24" core="8" speed="20Gf"/>
    <host id="node-25" core="8" speed="14Gf"/>
    <host id="node-26" core="8" speed="10Gf"/>
    <host id="node-27" core="8" speed="20Gf"/>
    <host id="node-28" core="8" speed="14Gf"/>
    <host id="node-29" core="8" speed="10Gf"/>
    <host id="node-30" core="8" speed="20Gf"/>
    <host id="node-31" core="8" speed="14Gf"/>
    <link id="link-0" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-1" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-2" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-3" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-4" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-5" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-6" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-7" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-8" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-9" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-10" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-11" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-12" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-13" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-14" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-15" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-16" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-17" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-18" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-19" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-20" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-21" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-22" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-23" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-24" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-25" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-26" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-27" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-28" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-29" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-30" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <link id="link-31" bandwidth="12.5GBps" latency="1us" sharing_policy="SPLITDUPLEX"/>
    <host_link id="node-0" up="link-0_UP" down="link-0_DOWN"/>
    <host_link id="node-1" up="link-1_UP" down="link-1_DOWN"/>
    <host_link id="node-2" up="link-2_UP" down="link-2_DOWN"/>
    <host_link id="node-3" up="link-3_UP" down="link-3_DOWN"/>
    <host_link id="node-4" up="link-4_UP" down="link-4_DOWN"/>
    <host_link id="node-5" up="link-5_UP" down="link-5_DOWN"/>
    <host_link id="node-6" up="link-6_UP" down="link-6_DOWN"/>
    <host_link id="node-7" up="link-7_UP" down="link-7_DOWN"/>
    <host_link id="node-8" up="link-8_UP" down="link-8_DOWN"/>
    <host_link id="node-9" up="link-9_UP" down="link-9_DOWN"/>
    <host_link id="node-10" up="link-10_UP" down="link-10_DOWN"/>
    <host_link id="node-11" up="link-11_UP" down="link-11_DOWN"/>
    <host_link id="node-12" up="link-12_UP" down="link-12_DOWN"/>
    <host_link id="node-13" up="link-13_UP" down="link-13_DOWN"/>
    <host_link id="node-14" up="link-14_UP" down="link-14_DOWN"/>
    <host_link id="node-15" up="link-15_UP" down="link-15_DOWN"/>
    <host_link id="node-16" up="link-16_UP" down="link-16_DOWN"/>
    <host_link id="node-17" up="link-17_UP" down="link-17_DOWN"/>
    <host_link id="node-18" up="link-18_UP" down="link-18_DOWN"/>
    <host_link id="node-19" up="link-19_UP" down="link-19_DOWN"/>
    <host_link id="node-20" up="link-20_UP" down="link-20_DOWN"/>
    <host_link id="node-21" up="link-21_UP" down="link-21_DOWN"/>
    <host_link id="node-22" up="link-22_UP" down="link-22_DOWN"/>
    <host_link id="node-23" up="link-23_UP" down="link-23_DOWN"/>
    <host_link id="node-24" up="link-24_UP" down="link-24_DOWN"/>
    <host_link id="node-25" up="link-25_UP" down="link-25_DOWN"/>
    <host_link id="node-26" up="link-26_UP" down="link-26_DOWN"/>
    <host_link id="node-27" up="link-27_UP" down="link-27_DOWN"/>
    <host_link id="node-28" up="link-28_UP" down="link-28_DOWN"/>
    <host_link id="node-29" up="link-29_UP" down="link-29_DOWN"/>
    <host_link id="node-30" up="link-30_UP" down="link-30_DOWN"/>
    <host_link id="node-31" up="link-31_UP" down="link-31_DOWN"/>
  </zone>
</platform>
