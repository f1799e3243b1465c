using System.Text;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Billing;

/// <summary>A period's bills, as a page and as a file, and giving a credit. With no period named, it is this month.</summary>
internal sealed class BillPages(
    Visit visit,
    BillReadService bills,
    BillService changes,
    RoundBillingService billing,
    ChargeService charges,
    Names names,
    Clock clock
)
{
    private const int LinesPerPage = 50;
    private const int LinesPerRead = 1_000;

    private Form Form => visit.Form;

    private DateTimeOffset ThisMonth => new(clock.Now.Year, clock.Now.Month, 1, 0, 0, 0, TimeSpan.Zero);

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/bills", (BillPages page) => page.ShowAsync()).EvenIfSuspended();
        pages.MapGet("/bills.csv", (BillPages page) => page.ExportAsync()).EvenIfSuspended();
        pages.MapPost("/bills/credit", (BillPages page) => page.CreditAsync()).For(AllowedRoles.Operators);

        // The addresses of release 1.1.0, which people have kept.
        pages
            .MapGet("/charges", (Visit visit) => visit.GoTo($"/bills{visit.Context.Request.QueryString}"))
            .EvenIfSuspended();
        pages.MapGet("/charges.csv", (BillPages page) => page.ExportChargesAsync()).EvenIfSuspended();
    }

    private BillQuery Asked()
    {
        var query = visit.Context.Request.Query;
        if (!query.ContainsKey("from") && !query.ContainsKey("to"))
        {
            Form["from"] = ThisMonth.AsDateField();
            Form["to"] = ThisMonth.AddMonths(1).AsDateField();
        }

        return new() { Period = Form.Period(), Bidder = Form.Text("bidder", "The bidder") };
    }

    private async Task<IResult> ShowAsync()
    {
        var query = Asked();
        return Form.HasFaults ? ShowFaults() : await ShowAsync(query);
    }

    private IResult ShowFaults() => visit.Show(new BillsPage.Data(null, [], [], ThisMonth));

    private async Task<IResult> ShowAsync(BillQuery query)
    {
        var page = await Form.TryAsync("list", () =>
            bills.ListAsync(visit.Caller, query, Form.Text("after", "The page"), LinesPerPage)
        );
        if (page is null)
        {
            return ShowFaults();
        }

        var showsBidders = query.Bidder is null && !visit.Is(Role.Bidder);
        var byBidder = showsBidders ? await bills.ByBidderAsync(visit.Caller, query, BillsPage.ShownRows + 1) : [];
        var delivered = await Form.TryAsync("list", () => billing.DeliveredAsync(page.Items)) ?? [];
        await names.LoadAsync([.. page.Items.Select(line => line.Bidder), .. byBidder.Select(bill => bill.Bidder)]);
        var rounds = page.Items.Select(line => line.Round).OfType<string>();
        return visit.Show(
            new BillsPage.Data(page, byBidder, delivered, ThisMonth) { Rounds = await bills.WordsOfAsync(rounds) }
        );
    }

    private async Task<IResult> CreditAsync()
    {
        var bidder = Form["bidder"];
        var currency = Form.Text("currency", "The currency");
        var amount = Form.Number("amount", "The amount", currency);
        if (amount is null)
        {
            Form.Fault("amount", "Write by how much to lower the bill.");
        }

        var credit = new NewCredit
        {
            Amount = amount.GetValueOrDefault(),
            Currency = currency,
            Reason = Form["reason"],
            Round = Form.Text("round", "The round"),
        };
        var once = Form.IdempotencyKey();
        var line = await Form.SubmitAsync("credit", () => changes.CreditAsync(visit.Caller, bidder, credit, once));
        return line is null
            ? await ShowAsync(Asked())
            : visit.GoTo(Links.With("/bills", ("bidder", bidder), ("done", "credited")));
    }

    private Task<IResult> ExportAsync()
    {
        var query = Asked() with { Totals = false };
        return DownloadAsync("bills", BillsCsv.Header, async after =>
        {
            var page = after is null
                ? await bills.ListAsync(visit.Caller, query, null, LinesPerRead)
                : await bills.ReadOnAsync(visit.Caller, query, after, LinesPerRead);
            return page.Map(read => new Page<string?[]>([.. read.Items.Select(BillsCsv.Row)], read.Next)
            {
                Stale = read.Stale,
            });
        });
    }

    private Task<IResult> ExportChargesAsync()
    {
        var asked = Asked();
        var query = new ChargeQuery
        {
            Period = asked.Period,
            Bidder = asked.Bidder,
            Totals = false,
        };
        return DownloadAsync("charges", ChargesCsv.Header, async after =>
        {
            var page = after is null
                ? await charges.ListAsync(visit.Caller, query, null, LinesPerRead)
                : await charges.ReadOnAsync(visit.Caller, query, after, LinesPerRead);
            return page.Map(read => new Page<string?[]>([.. read.Items.Select(ChargesCsv.Row)], read.Next)
            {
                Stale = read.Stale,
            });
        });
    }

    private async Task<IResult> DownloadAsync(
        string list,
        string[] header,
        Func<string?, Task<Result<Page<string?[]>>>> read
    )
    {
        if (await Form.SubmitAsync("list", () => read(null)) is not { } first)
        {
            return ShowFaults();
        }

        var name = string.Join(
            '_',
            new[] { list, Form["bidder"], Form["from"], Form["to"] }.Where(part => part.Length > 0)
        );
        return first.Stale
            ? visit.Refuse(Refusal.Unavailable(BillWords.Incomplete))
            : Results.Stream(WriteAsync, "text/csv; charset=utf-8", $"{name}.csv");

        // A failure part way cuts the connection, so that no browser keeps half a file as a whole one.
        async Task WriteAsync(Stream body)
        {
            // The byte-order mark makes Excel read it as UTF-8.
            await WriteTextAsync(body, $"\uFEFF{CsvText.Of([header])}");
            var page = first;
            while (page is { Items.Count: > 0 })
            {
                await WriteTextAsync(body, CsvText.Of(page.Items));
                page = page.Next is null ? null : (await read(page.Next)).Value;
            }
        }
    }

    private ValueTask WriteTextAsync(Stream body, string lines) =>
        body.WriteAsync(Encoding.UTF8.GetBytes(lines + Environment.NewLine), visit.Cancel);
}
