<recipe>
  <title>Yoghurt flatbread</title>
  <summary>Soft, blistered and cooked in a pan while the rest of dinner simmers.</summary>
  <ingredients>
    <flour grams="250">Plain flour</flour>
    <other grams="200">Yoghurt</other>
    <other grams="8">Baking powder</other>
    <other grams="5">Salt</other>
  </ingredients>
  <method>
    <step minutes="65">Knead everything to a smooth ball, cover it, and rest it for an hour.</step>
    <step minutes="10">Cut it in six, and roll each piece as thin as a coin.</step>
    <step minutes="15">Cook in a dry, very hot pan for a minute on each side. Stack them under a cloth.</step>
  </method>
</recipe>
