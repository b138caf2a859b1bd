<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" encoding="UTF-8" doctype-system="about:legacy-compat"/>
  <xsl:param name="home" select="'index.html'"/>

  <xsl:template match="/">
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title><xsl:for-each select="*/title"><xsl:value-of select="."/> · </xsl:for-each>Flour &amp; Water</title>
        <link rel="stylesheet" href="{substring-before($home, 'index.html')}style.css"/>
      </head>
      <body>
        <nav><a href="{$home}">Flour &amp; Water</a></nav>
        <main><xsl:apply-templates/></main>
        <footer>Published from a folder of XML files by one Active Tags sheet.</footer>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="index">
    <header>
      <h1>A small baking notebook</h1>
      <p>Each page is an XML file. The weights are written once; totals and percentages are computed.</p>
    </header>
    <h2>Recipes</h2>
    <ul class="cards"><xsl:apply-templates select="entry[@kind = 'recipe']"><xsl:sort select="title"/></xsl:apply-templates></ul>
    <h2>Notes</h2>
    <ul class="cards">
      <xsl:apply-templates select="entry[@kind = 'note']"><xsl:sort select="@date" order="descending"/></xsl:apply-templates>
    </ul>
  </xsl:template>

  <xsl:template match="entry">
    <li>
      <a href="{@href}">
        <h3><xsl:value-of select="title"/></h3>
        <p><xsl:value-of select="summary"/></p>
        <xsl:apply-templates select="@date"/>
      </a>
    </li>
  </xsl:template>

  <xsl:template match="recipe | note">
    <header>
      <h1><xsl:value-of select="title"/></h1>
      <p><xsl:value-of select="summary"/></p>
      <xsl:apply-templates select="@date"/>
    </header>
    <article class="{name()}"><xsl:apply-templates select="*[not(self::title or self::summary)]"/></article>
  </xsl:template>

  <xsl:template match="ingredients">
    <xsl:variable name="flour" select="sum(flour/@grams)"/>
    <section>
      <h2>Ingredients</h2>
      <table>
        <thead><tr><td/><th>Weight</th><th>Of flour</th></tr></thead>
        <tbody>
          <xsl:for-each select="*">
            <tr>
              <th><xsl:value-of select="."/></th>
              <td><xsl:value-of select="@grams"/>&#160;g</td>
              <td><xsl:value-of select="format-number(@grams div $flour, '0.#%')"/></td>
            </tr>
          </xsl:for-each>
        </tbody>
        <tfoot><tr><th>Dough</th><td><xsl:value-of select="format-number(sum(*/@grams), '#,##0')"/>&#160;g</td><td/></tr></tfoot>
      </table>
    </section>
  </xsl:template>

  <xsl:template match="method">
    <section>
      <h2>Method <small>about <xsl:value-of select="round(sum(step/@minutes) div 30) div 2"/> hours</small></h2>
      <ol><xsl:for-each select="step"><li><xsl:apply-templates/></li></xsl:for-each></ol>
    </section>
  </xsl:template>

  <xsl:template match="@date"><time><xsl:value-of select="."/></time></xsl:template>
  <xsl:template match="para"><p><xsl:apply-templates/></p></xsl:template>
  <xsl:template match="em"><em><xsl:apply-templates/></em></xsl:template>
  <xsl:template match="link"><a href="{substring-before(@to, '.xml')}.html"><xsl:apply-templates/></a></xsl:template>
</xsl:stylesheet>
