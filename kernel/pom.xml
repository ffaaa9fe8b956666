<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.elpis</groupId>
    <artifactId>elpis-parent</artifactId>
    <version>0.5.0</version>
  </parent>
  <artifactId>elpis-kernel</artifactId>
  <description>Vectorised, multicore loops: sparse products, softmax, the momentum step and the fused dual oracle</description>

  <dependencies>
    <dependency>
      <groupId>com.carrotsearch</groupId>
      <artifactId>hppc</artifactId>
      <version>0.10.0</version>
    </dependency>
  </dependencies>
</project>
