using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Says so where a table's numbers are in thousands or the like, since they are read as written.</summary>
internal static partial class ScaleNote
{
    public static void Write(Table table)
    {
        var numbers = $"{table.Layout.Kind.Number.Name}s";
        foreach (var (row, cell) in Captions(table).Where(caption => Scale().IsMatch(caption.Cell.Text)).Take(1))
        {
            table.Options.Note(
                table.Sheet.At(row, $"the {numbers} under {cell} were read as written, and not multiplied.")
            );
        }
    }

    /// <summary>The column's header, its unit, and the titles that give a unit for the whole table.</summary>
    private static IEnumerable<(Row Row, Cell Cell)> Captions(Table table)
    {
        yield return (table.Header.Row, table.Layout.NumberIn(table.Header.Row));
        if (table.Units is { } units)
        {
            yield return (units, table.Layout.NumberIn(units));
        }

        foreach (var title in table.Header.RowsAbove.Where(row => GivesUnit().IsMatch(row.Text)))
        {
            yield return (title, Cell.OfText(title.Text));
        }
    }

    [GeneratedRegex(@"\b(in|en|em|w|в|units?)\b|[(（]|単位|单位|單位|단위", RegexOptions.IgnoreCase)]
    private static partial Regex GivesUnit();

    [GeneratedRegex(
        """
            \b ( thousands? | millions? | billions? | mn | bn | lakhs? | lacs? | crores? | cents | pence
               | tausend | tsd | mio | millionen | mrd | milliers? | mil | miles\ de | millones | milhares | milhões
               | migliaia | milioni | duizend(en)? | miljoen | tusen | tuhatta | tys | tis | ezer | mln | mld
               | тыс | тис | млн | млрд | ribu | juta | nghìn | triệu | tỷ | milyon
               | [kmt](eur|usd|gbp|chf|sek|nok|dkk|pln|czk|kr) ) \b
            | (?<![0-9][.,]?) 000s? \b | \b [x×]? 1[.,\ ]?000 \b
            | \b [kmt] \p{Sc} | \p{Sc} \ ? (k|m|mm) \b
            | [千万萬億亿] (?!葉|代田|克|瓦) | [천만억]\ ?원 | ล้าน | พันบาท | ألف | مليون
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Scale();
}
