package com.example.shop;

import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service
public class Checkout {

    private final Products products;
    private final Purchases purchases;

    Checkout(Products products, Purchases purchases) {
        this.products = products;
        this.purchases = purchases;
    }

    @Transactional
    public Purchase buy(String name, int quantity) {
        Product product = products.findByName(name).orElseThrow();
        product.take(quantity);
        return purchases.save(new Purchase(product, quantity));
    }
}
