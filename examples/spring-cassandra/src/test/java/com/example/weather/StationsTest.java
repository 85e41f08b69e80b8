package com.example.weather;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest
class StationsTest {
  @Autowired Stations stations;

  @Test
  void readsTheFixtureAndWrites() {
    assertEquals(Set.of("rain", "wind"), stations.findById(1).orElseThrow().sensors());
    stations.save(new Station(2, "Summit", Set.of("snow")));
    assertEquals("Summit", stations.findById(2).orElseThrow().name());
  }
}
