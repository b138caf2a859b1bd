<race day="2024-02-30">
  <leg name="Ridge" length="1.5 leagues"/>
  <leg name="Meadow" length="900m"/>
  <team name="Hares">
    <runner time="PT6M10S">Red bib</runner>
  </team>
  <team name="Otters" retired="true"/>
</race>
