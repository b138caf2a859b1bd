<orders>
  <order id="1" status="paid">
    <customer country="FR">Maison Dupont</customer>
    <item sku="oak-plank" price="12.50" quantity="4"/>
    <item sku="brass-hinge" price="3.20" quantity="10"/>
  </order>
  <order id="2" status="void">
    <customer country="IE">Quay &amp; Sons</customer>
    <item sku="lamp" price="45.00" quantity="1"/>
  </order>
  <order id="3" status="open">
    <customer country="FR">Atelier Léon</customer>
    <item sku="lamp" price="45.00" quantity="2"/>
  </order>
</orders>
