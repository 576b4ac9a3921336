<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.rolegate</groupId>
    <artifactId>rolegate</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>authz-core</artifactId>
  <description>Roles, the access model and the decision.</description>

  <dependencies>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
    </dependency>
  </dependencies>
</project>
