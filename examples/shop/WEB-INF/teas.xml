<?xml version="1.0" encoding="UTF-8"?>
<teas>
  <tea id="sencha" name="Sencha" origin="Shizuoka, Japan" price="8.50" color="#6f9a4d">Steamed spring leaves, grassy and sweet.</tea>
  <tea id="assam" name="Assam" origin="Brahmaputra valley, India" price="6.20" color="#a8502c">Malty and strong enough for milk.</tea>
  <tea id="oolong" name="Dong Ding" origin="Nantou, Taiwan" price="11.00" color="#c58f2c">A roasted oolong, good for five infusions.</tea>
  <tea id="white" name="Silver Needle" origin="Fujian, China" price="14.80" color="#8fa3a0">Nothing but buds, with a hint of melon.</tea>
  <tea id="puer" name="Pu’er" origin="Yunnan, China" price="12.40" color="#54392f">Aged six years: dark, earthy and smooth.</tea>
  <tea id="rooibos" name="Rooibos" origin="Cederberg, South Africa" price="5.40" color="#bf4a4a">No tea at all, and so no caffeine.</tea>
</teas>
