<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!--
  128 nodes of 56 cores on 100 Gb/s InfiniBand. The message times between nodes and the bandwidth are measured. They are
  those of osu_latency between two nodes of Cambridge's CSD3, with Open MPI 3.1.6, as StackHPC has published them in
  github.com/stackhpc/hpc-tests (commit f735aa2, Apache 2.0).
  The number of nodes, their flat wiring, and the figures within a node are assumed.
-->
<platform version="4.1">
<zone id="world" routing="Full">
  <prop id="parareal/format" value="1"/>
  <prop id="parareal/between-nodes" value="1.23181e+10;0:9.8e-07;1:9.8e-07;2:9.7e-07;4:9.7e-07;8:9.7e-07;16:9.7e-07;32:1.02e-06;64:1.08e-06;128:1.12e-06;256:1.35e-06;512:1.42e-06;1024:1.6e-06;2048:2.21e-06;4096:3.03e-06;8192:4.26e-06;16384:5.89e-06;32768:8.21e-06;65536:1.129e-05;131072:1.741e-05;262144:2.739e-05;524288:4.871e-05;1048576:9.171e-05;2097152:0.00017654;4194304:0.00034679"/>
  <cluster id="infiniband-100g" prefix="node-" suffix="" radical="0-127" core="56" speed="1Gf"
           bw="1.23181e+10Bps" lat="4.9e-07s" loopback_bw="1e+10Bps" loopback_lat="3e-07s"/>
</zone>
</platform>
