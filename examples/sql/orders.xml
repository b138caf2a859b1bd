<?xml version="1.0" encoding="UTF-8"?>
<orders>
  <order id="1001" date="2026-01-12">
    <customer country="France">Éloi &amp; Fils</customer>
    <item sku="007" quantity="2" price="12.50"/>
    <item sku="210" quantity="1" price="89.00"/>
  </order>
  <order id="1002" date="2026-01-15">
    <customer country="Ireland">O'Hara Tools</customer>
    <item sku="007" quantity="10" price="11.90"/>
    <note>Leave at the back door.</note>
  </order>
  <order id="1003" date="2026-02-02">
    <customer country="France">Atelier Nord</customer>
    <item sku="315" quantity="3" price="4.20"/>
  </order>
  <order id="1004" date="2026-02-19">
    <customer country="France">Éloi &amp; Fils</customer>
    <item sku="210" quantity="2" price="89.00"/>
  </order>
</orders>
