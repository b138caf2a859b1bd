<recipe>
  <title>Rosemary focaccia</title>
  <summary>A wet dough that needs no kneading, only a tray and plenty of oil.</summary>
  <ingredients>
    <flour grams="500">Strong white flour</flour>
    <other grams="400">Warm water</other>
    <other grams="40">Olive oil</other>
    <other grams="10">Salt</other>
    <other grams="4">Dried yeast</other>
  </ingredients>
  <method>
    <step minutes="30">Stir everything but the oil until no dry flour is left, and rest it for half an hour.</step>
    <step minutes="120">Give it three <link to="../notes/folding.xml">folds</link>, then let it double.</step>
    <step minutes="45">Oil a tray, ease the dough to its corners, and leave it until it wobbles.</step>
    <step minutes="25">Dimple it, add rosemary and the rest of the oil, and bake at 230 °C for 25 minutes.</step>
  </method>
</recipe>
