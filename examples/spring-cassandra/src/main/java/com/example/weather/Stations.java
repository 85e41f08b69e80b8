package com.example.weather;

import org.springframework.data.cassandra.repository.CassandraRepository;

public interface Stations extends CassandraRepository<Station, Integer> {}
