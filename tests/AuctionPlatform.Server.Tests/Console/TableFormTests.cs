using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class TableFormTests(Platform platform)
{
    private const string Report = """
        Bericht zu Suchbegriffen
        Wortlaut,Bereich,Impr.,Kosten
        kessel,Küche,12.050,"6,76 €"
        toaster,Küche,0,"0,00 €"
        kessel,Geschenke,488,"1,00 €"
        Gesamt: Konto, --,20.000,"9,00 €"
        """;

    [Fact]
    public async Task A_pasted_report_is_read_by_following_the_fields_that_the_form_names()
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var id = TestNode.NewId("report");
        List<(string, string)> fields = [("id", id), ("goods", Report), ("step", "create")];
        Task<Reply> SubmitWithAsync(string field, string value)
        {
            fields.Add((field, value));
            return host.PostAsync("/new-round", [.. fields]);
        }

        (await SubmitWithAsync("title", "Kettles")).Has(400, "with “Name column” below");
        (await SubmitWithAsync("IdColumn", "1")).Has(400, "with “Repeated names: sum”");
        (await SubmitWithAsync("Repeats", "sum")).Has(200, "with “Goods of weight 0: drop”");
        var page = await SubmitWithAsync("ZeroWeights", "drop");
        page.Has(200, "'Gesamt: Konto' was taken for a total");
        page.Has(200, "from 3 rows (3 to 5) and the columns 'Wortlaut' and 'Impr.', of total weight 12538.");
        (await SubmitWithAsync("noted", page.Field("noted"))).Has(303, "");

        Assert.Equal([new Good("kessel", 12_538)], (await node.Operator.GetRoundAsync(id)).Goods);
    }
}
