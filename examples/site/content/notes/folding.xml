<note date="2026-11-08">
  <title>Folding instead of kneading</title>
  <summary>Time does most of the work, if you interrupt it now and then.</summary>
  <para>With a wet hand, lift one side of the dough until it resists, and lay it over the middle. Turn the bowl a
    quarter and do it again, four times in all. That is <em>one</em> fold.</para>
  <para>Leave half an hour between folds. It suits wet doughs best, such as
    <link to="../recipes/focaccia.xml">focaccia</link>.</para>
</note>
