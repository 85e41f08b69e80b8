package com.example.weather;

import java.util.Set;
import org.springframework.data.cassandra.core.mapping.PrimaryKey;
import org.springframework.data.cassandra.core.mapping.Table;

@Table
public record Station(@PrimaryKey int id, String name, Set<String> sensors) {}
