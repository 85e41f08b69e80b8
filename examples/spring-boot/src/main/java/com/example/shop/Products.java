package com.example.shop;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.NativeQuery;

public interface Products extends JpaRepository<Product, Long> {

    Optional<Product> findByName(String name);

    List<Product> findByStock(int stock);

    @NativeQuery("SELECT total FROM revenue WHERE name = :name")
    BigDecimal revenueOf(String name);
}
