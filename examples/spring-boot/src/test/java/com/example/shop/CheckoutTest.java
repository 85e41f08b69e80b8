package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.test.context.jdbc.Sql;

/** Not {@code @Transactional}: every purchase really commits, and the reset undoes it. */
@SpringBootTest
@Sql(statements = "CALL dbrig_reset()")
class CheckoutTest {

    @Autowired Checkout checkout;
    @Autowired Products products;
    @Autowired Purchases purchases;

    @RepeatedTest(2)
    void sellsTheLastTeapot() {
        Purchase purchase = checkout.buy("Teapot", 1);

        assertEquals(3, purchase.getId());
        assertEquals(0, products.findByName("Teapot").orElseThrow().getStock());
    }

    @Test
    void keepsNothingOfAPurchaseBeyondTheStock() {
        assertThrows(DataIntegrityViolationException.class, () -> checkout.buy("Kettle", 6));

        assertEquals(2, purchases.count());
        assertEquals(5, products.findByName("Kettle").orElseThrow().getStock());
    }
}
