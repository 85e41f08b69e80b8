<?xml version="1.0" encoding="UTF-8"?>
<dataset>
  <product id="1" name="Kettle" price="39.90" stock="5"/>
  <product id="2" name="Teapot" price="24.50" stock="1"/>
  <product id="3" name="Crème jug" price="12.00" stock="0"/>

  <purchase id="1" product_id="1" quantity="2"/>
  <purchase id="2" product_id="3" quantity="1"/>
</dataset>
