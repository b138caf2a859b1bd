<race day="2024-05-18">
  <leg name="Ridge" length="1.5km"/>
  <leg name="Meadow" length="900m"/>
  <leg name="River" length="2km"/>
  <team name="Hares">
    <runner time="PT6M10S">Red bib</runner>
    <runner time="PT3M5S">Green bib</runner>
    <runner time="PT8M">Blue bib</runner>
  </team>
  <team name="Otters" retired="true">
    <runner time="PT390S">Red bib</runner>
    <reason>Lost the baton.</reason>
  </team>
</race>
