<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.elpis</groupId>
    <artifactId>elpis-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>elpis-solvers</artifactId>
  <description>Problems, options, solutions and the methods that lead from one to the other</description>

  <dependencies>
    <dependency>
      <groupId>dev.elpis</groupId>
      <artifactId>elpis-kernel</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
