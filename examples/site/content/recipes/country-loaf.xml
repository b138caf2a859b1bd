<recipe>
  <title>Country loaf</title>
  <summary>White flour with a little rye, proved overnight and baked in a pot.</summary>
  <ingredients>
    <flour grams="450">Strong white flour</flour>
    <flour grams="50">Rye flour</flour>
    <other grams="360">Water</other>
    <other grams="10">Salt</other>
    <other grams="2">Dried yeast</other>
  </ingredients>
  <method>
    <step minutes="40">Mix the flours and the water. After forty minutes, work in the salt and the yeast.</step>
    <step minutes="180"><link to="../notes/folding.xml">Fold</link> it four times, and let it grow by half.</step>
    <step minutes="720">Shape a tight ball, and keep it in a floured bowl in the fridge overnight.</step>
    <step minutes="45">Score it, and bake in a <em>hot</em> pot at 240 °C: 25 minutes covered, 20 open.</step>
  </method>
</recipe>
