using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.Accounts;
using AuctionPlatform.Web.Http;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Billing;

/// <summary>A period's charges, as a page and as a file. With no period named, it is this month.</summary>
internal sealed class ChargePages(Visit visit, ChargeService charges, Clock clock)
{
    private const int LinesPerPage = 50;
    private const int LinesPerRead = 1_000;

    private Form Form => visit.Form;

    private DateTimeOffset ThisMonth => new(clock.Now.Year, clock.Now.Month, 1, 0, 0, 0, TimeSpan.Zero);

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/charges", (ChargePages page) => page.ShowAsync());
        pages.MapGet("/charges.csv", (ChargePages page) => page.ExportAsync());
    }

    private ChargeQuery Asked()
    {
        var query = visit.Context.Request.Query;
        if (!query.ContainsKey("from") && !query.ContainsKey("to"))
        {
            Form["from"] = ThisMonth.AsDateField();
            Form["to"] = ThisMonth.AddMonths(1).AsDateField();
        }

        return new() { Period = Form.Period(), Bidder = Form.Text("bidder", "The bidder") };
    }

    private Task<Charges?> ReadAsync(ChargeQuery query, string? after, int limit) =>
        Form.SubmitAsync("list", () => charges.ListAsync(visit.Caller, query, after, limit));

    private async Task<IResult> ShowAsync()
    {
        var query = Asked();
        var page = await ReadAsync(query, Form.Text("after", "The page"), LinesPerPage);
        var showsBidders = page is not null && query.Bidder is null && !visit.Is(Role.Bidder);
        var byBidder = showsBidders
            ? await charges.ByBidderAsync(visit.Caller, query, ChargesPage.ShownTotals + 1)
            : [];
        return visit.Show(new ChargesPage.Data(page, byBidder, ThisMonth));
    }

    private async Task<IResult> ExportAsync()
    {
        var query = Asked() with { Totals = false };
        var first = await ReadAsync(query, null, LinesPerRead);
        if (first is { Stale: true })
        {
            // A file cannot warn that it is incomplete, and bills are made from it.
            return visit.Refuse(Refusal.Unavailable("The charges are still catching up with the latest rounds."));
        }

        if (first is null)
        {
            return visit.Show(new ChargesPage.Data(null, [], ThisMonth));
        }

        var name = string.Join(
            '_',
            new[] { "charges", query.Bidder, Form["from"], Form["to"] }.Where(part => part?.Length > 0)
        );
        return Results.Stream(body => WriteAsync(body, query, first), "text/csv; charset=utf-8", $"{name}.csv");
    }

    // A failure part way cuts the connection, so that no browser keeps half a file as a whole one.
    private async Task WriteAsync(Stream body, ChargeQuery query, Charges page)
    {
        // The byte-order mark makes Excel read it as UTF-8.
        await WriteTextAsync(body, $"\uFEFF{CsvText.Of([ChargesCsv.Header])}");
        while (page.Items.Count > 0)
        {
            await WriteTextAsync(body, CsvText.Of(page.Items.Select(ChargesCsv.Row)));
            if (page.Next is null)
            {
                return;
            }

            page = await charges.ReadOnAsync(visit.Caller, query, page.Next, LinesPerRead);
        }
    }

    private ValueTask WriteTextAsync(Stream body, string lines) =>
        body.WriteAsync(Encoding.UTF8.GetBytes(lines + Environment.NewLine), visit.Cancel);
}
