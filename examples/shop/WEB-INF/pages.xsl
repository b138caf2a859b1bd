<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" doctype-system="about:legacy-compat"/>

  <xsl:template match="page">
    <html lang="en">
      <head>
        <title>The Tea Shelf</title>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <link rel="stylesheet" href="style.css"/>
        <link rel="icon" href="tin.svg"/>
      </head>
      <body>
        <header><a href="./">The Tea Shelf</a></header>
        <main><xsl:apply-templates select="teas | form | order"/></main>
        <aside><xsl:apply-templates select="basket[not(../order)] | order" mode="summary"/></aside>
        <footer>An example of Active Tags. Nothing is really sold here.</footer>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="teas">
    <h1>Loose leaves, by the tin</h1>
    <form class="shelf" method="post" action="basket">
      <xsl:for-each select="tea">
        <article>
          <div class="tin" style="--tin: {@color}"/>
          <h2><xsl:value-of select="@name"/></h2>
          <small><xsl:value-of select="@origin"/></small>
          <p><xsl:value-of select="."/></p>
          <b>€<xsl:value-of select="@price"/></b>
          <button name="add" value="{@id}" aria-label="Add {@name}">Add</button>
        </article>
      </xsl:for-each>
    </form>
  </xsl:template>

  <xsl:template match="form">
    <h1>Who is it for?</h1>
    <form class="order" method="post" action="order">
      <xsl:apply-templates select="@name"><xsl:with-param name="label">Name</xsl:with-param></xsl:apply-templates>
      <xsl:apply-templates select="@email"><xsl:with-param name="label">Email</xsl:with-param></xsl:apply-templates>
      <button class="primary">Place the order</button>
    </form>
  </xsl:template>

  <xsl:template match="form/@*">
    <xsl:param name="label"/>
    <label for="{name()}"><xsl:value-of select="$label"/></label>
    <input id="{name()}" name="{name()}" value="{.}" autocomplete="{name()}"/>
    <xsl:for-each select="../problem[@field = name(current())]">
      <p role="alert"><xsl:value-of select="."/></p>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="order">
    <h1>Thank you, <xsl:value-of select="@name"/></h1>
    <p>A real shop would now write to <xsl:value-of select="@email"/>. <a href="./">Back to the shelf</a></p>
  </xsl:template>

  <xsl:template match="basket[not(line)]" mode="summary">
    <h2>Your basket</h2>
    <p>Nothing in it yet.</p>
  </xsl:template>

  <xsl:template match="basket | order" mode="summary">
    <h2>Your <xsl:value-of select="name()"/></h2>
    <form method="post" action="basket">
      <table>
        <xsl:for-each select="line">
          <tr>
            <td><xsl:value-of select="concat(@count, ' × ', @name)"/></td>
            <td><xsl:value-of select="format-number(@count * @price, '€0.00')"/></td>
            <xsl:if test="/page/teas">
              <td><button name="remove" value="{@id}" aria-label="Remove {@name}">✕</button></td>
            </xsl:if>
          </tr>
        </xsl:for-each>
        <tr class="total">
          <td>Total</td>
          <td><xsl:apply-templates select="line[1]" mode="total"/></td>
        </tr>
      </table>
    </form>
    <xsl:if test="/page/teas"><a class="primary" href="order">Order</a></xsl:if>
  </xsl:template>

  <xsl:template match="line" mode="total">
    <xsl:param name="before" select="0"/>
    <xsl:variable name="total" select="$before + @count * @price"/>
    <xsl:variable name="next" select="following-sibling::line[1]"/>
    <xsl:apply-templates select="$next" mode="total"><xsl:with-param name="before" select="$total"/></xsl:apply-templates>
    <xsl:if test="not($next)"><xsl:value-of select="format-number($total, '€0.00')"/></xsl:if>
  </xsl:template>
</xsl:stylesheet>
