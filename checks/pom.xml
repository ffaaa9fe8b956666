<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.elpis</groupId>
    <artifactId>elpis-parent</artifactId>
    <version>0.5.0</version>
  </parent>
  <artifactId>elpis-checks</artifactId>
  <description>Tests that look at all modules together</description>

  <dependencies>
    <dependency>
      <groupId>dev.elpis</groupId>
      <artifactId>elpis-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.elpis</groupId>
      <artifactId>elpis-spark</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
    <maven.install.skip>true</maven.install.skip>
  </properties>
</project>
