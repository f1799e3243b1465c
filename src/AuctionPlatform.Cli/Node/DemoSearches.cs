using System.Diagnostics;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>A shop's search page: an auction for every search among standing bids, with clicks, budgets and an audit.</summary>
internal sealed class DemoSearches(AuctionClient shop, TextWriter output, CancellationToken cancel)
{
    private const string Series = "search";
    private const int Searches = 3_000;
    private const int SearchesAtOnce = 50;
    private const int CandidatesOfSearch = 4;

    // A slot's weight is its chance of a click.
    private static readonly (string Id, decimal Chance)[] Slots =
    [
        ("first", 0.12m),
        ("second", 0.06m),
        ("third", 0.03m),
    ];

    private readonly Random _random = new(1);
    private readonly Dictionary<string, (int Shown, int Clicks, int SatOut)> _counts = [];

    public async Task RunAsync(IReadOnlyList<(AuctionClient Client, decimal Amount)> advertisers)
    {
        await shop.CreateSeriesAsync(
            new()
            {
                Id = Series,
                Title = "Ads on the search page",
                Mechanism = Auctioneer.PositionsMechanism,
                Billing = BillingBasis.Delivery,
                Currency = "EUR",
                Unit = "click",
                Reserve = 0.1m,
                Goods = [.. Slots.Select(slot => new Good(slot.Id, slot.Chance))],
            },
            cancel
        );
        foreach (var (place, (client, amount)) in advertisers.Index())
        {
            var budget = new Budget(place % 2 == 0 ? 100 : 20, BudgetPeriod.Month);
            await client.SetStandingBidAsync(Series, new(amount) { Budget = budget }, cancel: cancel);
        }

        var started = Stopwatch.GetTimestamp();
        string[] bidders = [.. advertisers.Select(advertiser => advertiser.Client.BidderId!)];
        for (var done = 0; done < Searches; done += SearchesAtOnce)
        {
            var draws = await Task.WhenAll(
                Enumerable.Range(0, SearchesAtOnce).Select(_ => shop.DrawAsync(Series, Search(bidders), cancel))
            );
            await shop.DeliverAsync([.. draws.SelectMany(ClicksOn)], cancel);
        }

        output.WriteLine(
            $"\nThe advertisers then left standing bids with budgets. {Searches:N0} searches each drew an auction for three "
                + $"slots,\nand their clicks were billed, in {Stopwatch.GetElapsedTime(started).TotalSeconds:N1} s.\n"
        );
        output.WriteLine(await TableAsync(advertisers));
        output.WriteLine($"\n{await AuditAsync()}");
    }

    private NewDraw Search(string[] bidders)
    {
        _random.Shuffle(bidders);
        return new()
        {
            Candidates =
            [
                .. bidders.Take(CandidatesOfSearch).Select(bidder => new Candidate(bidder, _random.Next(5, 16) / 10m)),
            ],
        };
    }

    private List<NewDelivery> ClicksOn(RoundView draw)
    {
        foreach (var bidder in draw.SatOut ?? [])
        {
            Count(bidder, satOut: 1);
        }

        List<NewDelivery> clicks = [];
        foreach (var (award, slot) in draw.Outcome!.Awards.Zip(Slots))
        {
            var isClicked = _random.NextDouble() < (double)slot.Chance;
            Count(award.Bidder, shown: 1, clicks: isClicked ? 1 : 0);
            if (isClicked)
            {
                clicks.Add(new(draw.Id, draw.Id, award.Bidder, 1));
            }
        }

        return clicks;
    }

    private void Count(string bidder, int shown = 0, int clicks = 0, int satOut = 0)
    {
        var before = _counts.GetValueOrDefault(bidder);
        _counts[bidder] = (before.Shown + shown, before.Clicks + clicks, before.SatOut + satOut);
    }

    private async Task<TextTable> TableAsync(IReadOnlyList<(AuctionClient Client, decimal Amount)> advertisers)
    {
        var table = new TextTable("Bidder", ">Bid", ">Shown", ">Clicks", ">Billed", ">Budget", ">Sat out");
        foreach (var (client, amount) in advertisers)
        {
            var spending = (await client.GetSeriesAsync(Series, cancel)).Spending!;
            var (shown, clicks, satOut) = _counts.GetValueOrDefault(client.BidderId!);
            table.Add(
                client.BidderId,
                $"{amount}",
                $"{shown:N0}",
                $"{clicks:N0}",
                spending.Spent,
                $"{spending.Budget.Amount}",
                $"{satOut:N0}"
            );
        }

        return table;
    }

    private async Task<string> AuditAsync()
    {
        var source = new NodeAuditSource(shop, cancel);
        var key = VerifierKey.Parse(await shop.GetLogKeyAsync(cancel));
        using var audit = new HistoryAudit(
            source,
            await source.ScopeAsync(Period.Always),
            key,
            new() { Cancel = cancel }
        );
        var report = await audit.RunAsync();
        return report.Faults is [var fault, ..]
            ? throw new CommandException($"The demo's audit failed. {AuditOutput.Describe(fault)}", ExitCodes.Refused)
            : $"'auction audit' computed {report.Verified:N0} rounds and {report.Draws:N0} draws again, and proved "
                + $"{report.BillLines:N0} lines of the bills: no fault.";
    }
}
