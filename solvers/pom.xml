<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.elpis</groupId>
    <artifactId>elpis-parent</artifactId>
    <version>0.5.0</version>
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

  <profiles>
    <!-- Mutation tests of the verification package; see docs/architecture.md. -->
    <profile>
      <id>mutate</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <configuration>
              <targetClasses>dev.elpis.solvers.internal.verify.*</targetClasses>
              <excludedClasses>*Test,*.Figures</excludedClasses>
              <targetTests>dev.elpis.solvers.internal.verify.*,dev.elpis.solvers.TargetsTest,dev.elpis.solvers.TransportTest,dev.elpis.solvers.CalibrationTest</targetTests>
              <parseSurefireArgLine>false</parseSurefireArgLine>
              <threads>2</threads>
              <outputFormats>HTML,CSV</outputFormats>
            </configuration>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <executions>
              <execution>
                <phase>process-test-classes</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
