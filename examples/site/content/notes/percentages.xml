<note date="2026-10-17">
  <title>Baker’s percentages</title>
  <summary>Why the numbers in these recipes add up to more than a hundred.</summary>
  <para>Bakers weigh everything against the flour, which counts as 100%. A dough with 72% water feels the same whether
    it makes one loaf or forty.</para>
  <para>The <link to="../recipes/country-loaf.xml">country loaf</link> has two flours, and together they are the
    hundred. The stylesheet works this out from the weights.</para>
</note>
