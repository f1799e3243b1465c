using System.Diagnostics;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>
/// A publisher that sells its ad slots to six advertisers, using nothing but the typed client and the verifier.
/// </summary>
internal sealed class DemoMarket(Uri server, string operatorKey, TextWriter output, CancellationToken cancel)
{
    private const int Rounds = 120;

    private static readonly Good[] Slots =
    [
        new("front-banner", 900),
        new("front-side", 420),
        new("article-top", 380),
        new("newsletter", 260),
        new("article-side", 210),
        new("search", 150),
        new("video", 120),
        new("article-end", 90),
        new("archive", 40),
        new("footer", 30),
    ];

    private static readonly (string Id, decimal Amount)[] Advertisers =
    [
        ("acme", 0.62m),
        ("bolt", 0.85m),
        ("cobalt", 0.40m),
        ("delta", 0.27m),
        ("ember", 0.51m),
        ("flint", 0.18m),
    ];
    private static readonly string[] MechanismsInTurn = ["ef1", "round-robin", "efx", "mms", "maximin", "nash"];

    private readonly AuctionClient _operator = new(server, operatorKey);
    private readonly Dictionary<string, string> _keys = [];

    public async Task RunAsync()
    {
        foreach (var (id, _) in Advertisers)
        {
            _keys[id] = (await _operator.CreateBidderAsync(id, cancel: cancel)).Key!;
        }

        var started = Stopwatch.GetTimestamp();
        var rounds = await Task.WhenAll(
            Enumerable.Range(1, Rounds).Select(day => _operator.CreateRoundAsync(RoundFor(day), cancel))
        );
        var receipts = await Task.WhenAll(rounds.Select(BidAsync));
        var outcomes = await Task.WhenAll(rounds.Select(round => _operator.CloseAsync(round.Id, cancel)));
        var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        var bids = receipts.Sum(round => round.Length);
        output.WriteLine(
            $"Ran {Rounds} concurrent rounds with {bids} sealed bids through the HTTP API in {seconds:N1} s."
        );

        output.WriteLine(
            $"\nRound '{rounds[0].Id}' sold ad slots. "
                + "A slot's weight is its clicks, and each bidder sealed one price for a click.\n"
        );
        output.WriteLine(OutcomeReport.Of(outcomes[0], rounds[0]));

        var logKey = VerifierKey.Parse(await _operator.GetLogKeyAsync(cancel));
        var bundle = await _operator.GetAuditBundleAsync(rounds[0].Id, cancel);
        output.WriteLine(
            $"\nIts audit bundle, checked with the public key and the receipt of '{receipts[0][0].Bidder}' alone:\n"
        );
        output.WriteLine(VerificationReport.Of(BundleVerifier.Verify(bundle, logKey, receipts[0][0])));

        output.WriteLine();
        output.WriteLine(await DemoBacktest.RunAsync(_operator, Advertisers.Length, cancel));
        await new DemoSearches(_operator, output, cancel).RunAsync(Bidders());
    }

    /// <summary>Runs one more round, with trustees whose folders go under this path.</summary>
    public Task RunWithTrusteesAsync(string path) =>
        new DemoTrustees(server, _operator, path, output, cancel).RunAsync(
            RoundFor(1) with
            {
                Title = "Ad slots, sealed from the publisher too",
            },
            Bidders()
        );

    /// <summary>Leaves a round to bid in, and returns a key for each role.</summary>
    public async Task<IReadOnlyList<(string Holder, string Key)>> OpenForVisitorsAsync()
    {
        var round = RoundFor(1) with
        {
            Id = "tomorrow",
            Title = "Ad slots for tomorrow",
            ClosesAt = DateTimeOffset.UtcNow.AddHours(1),
        };
        await _operator.CreateRoundAsync(round, cancel);
        var auditor = await _operator.CreateAuditorAsync("auditor", cancel);
        return
        [
            ("operator", operatorKey),
            ("auditor", auditor.Key!),
            .. _keys.Select(pair => ($"bidder {pair.Key}", pair.Value)),
        ];
    }

    private static NewRound RoundFor(int day) =>
        new()
        {
            Id = $"day-{day:000}",
            Title = $"Ad slots for day {day}",
            Mechanism = MechanismsInTurn[(day - 1) % MechanismsInTurn.Length],
            Currency = "EUR",
            Unit = "click",
            Reserve = 0.1m,
            Goods = Slots,
        };

    private (AuctionClient Client, decimal Amount)[] Bidders() =>
        [.. Advertisers.Select(advertiser => (new AuctionClient(server, _keys[advertiser.Id]), advertiser.Amount))];

    // Prices drift from round to round, so that the ranking changes.
    private Task<Receipt[]> BidAsync(RoundView round, int day) =>
        Task.WhenAll(
            Advertisers.Select(
                (advertiser, place) =>
                    new AuctionClient(server, _keys[advertiser.Id]).BidAsync(
                        round.Id,
                        advertiser.Amount + (day * (place + 2) % 11 * 0.04m),
                        cancel: cancel
                    )
            )
        );
}
