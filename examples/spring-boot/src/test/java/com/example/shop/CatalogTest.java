package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.jdbc.Sql;

@SpringBootTest
@Sql(statements = "CALL dbrig_reset()")
class CatalogTest {

    @Autowired Products products;
    @Autowired Flyway flyway;

    @Test
    void listsWhatIsSoldOut() {
        assertEquals(List.of("Crème jug"), products.findByStock(0).stream().map(Product::getName).toList());
    }

    @Test
    void addsUpRevenue() {
        assertEquals(new BigDecimal("79.80"), products.revenueOf("Kettle"));
    }

    @Test
    void hasNoPendingMigration() {
        flyway.validate();
        assertEquals(3, flyway.info().applied().length);
        assertEquals(0, flyway.info().pending().length);
    }
}
