using AuctionPlatform.Tables;
using CsCheck;

namespace AuctionPlatform.Cli.Tests;

public sealed class CsvFormulaTests
{
    [Theory]
    [InlineData("Acme;=1+1;", "Acme;'=1+1;")]
    [InlineData("Acme; Sons-in-law", "Acme; Sons-in-law")]
    public void Only_what_could_start_a_formula_gets_an_apostrophe(string name, string written) =>
        Assert.Equal(written, CsvText.Inert(name));

    [Fact]
    public void No_cell_is_a_formula_where_a_spreadsheet_ignores_our_quotes_and_parts_cells_at_semicolons_or_tabs() =>
        Gen.String[Gen.Char["a;\t\r\n \"=+-@＝,"], 0, 8]
            .Sample(
                name =>
                {
                    var csv = CsvText.Of([
                        ["first", CsvText.Inert(name), "last"],
                    ]);
                    var cells = csv.Split(';', '\t', '\r', '\n').Select(cell => cell.TrimStart(' ', '"'));
                    return !cells.Any(cell => cell.Length > 0 && "=+-@＝".Contains(cell[0]));
                },
                seed: "0000000000001",
                iter: 5_000
            );
}
