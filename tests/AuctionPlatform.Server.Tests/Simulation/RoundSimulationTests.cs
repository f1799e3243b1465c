using System.Globalization;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Server.Tests.Simulation;

public sealed class RoundSimulationTests(ITestOutputHelper output)
{
    private const string UsualFaults = "20000";

    private static readonly VerifierKey LogKey = VerifierKey.Parse(RoundSimulation.Signer.VerifierKey);

    [Fact]
    public void Whatever_the_store_does_no_receipt_is_lost_no_request_is_stored_twice_and_the_round_settles_once()
    {
        var wanted = int.Parse(
            Environment.GetEnvironmentVariable("AUCTION_TEST_FAULTS") ?? UsualFaults,
            CultureInfo.InvariantCulture
        );
        var faults = new FaultCounts();
        var (conflicts, receipts, late) = (0, 0, 0);
        var seeds = 0;
        for (; faults.Total < wanted; seeds++)
        {
            var simulation = new RoundSimulation(seeds, faults);
            var failure = Record.Exception(() =>
            {
                simulation.Run();
                Check(simulation);
            });
            Assert.True(failure is null, $"Seed {seeds}: {failure}");
            conflicts += simulation.Store.Conflicts;
            receipts += simulation.Answers.Count(answer => !answer.Answer.Refused);
            late += simulation.Entries.Count(entry => EntryText.Read(entry) is Closed { Reason: Closed.AtDeadline });
        }

        output.WriteLine($"{seeds} rounds, {receipts} receipts, {conflicts} conflicts, {faults}.");

        // The runs must really meet every fault, rivals, receipts, and both ways to close.
        Assert.Equal(4, faults.ByKind.Count(count => count > seeds));
        Assert.True(
            conflicts > seeds && receipts > 10 * seeds && late > seeds / 10 && late < seeds * 9 / 10,
            $"{conflicts} conflicts, {receipts} receipts, {late} deadlines"
        );
    }

    [Fact]
    public void With_no_precondition_the_simulation_sees_a_late_request_undo_a_newer_one()
    {
        Assert.Contains(Enumerable.Range(0, 20), seed =>
        {
            var simulation = new RoundSimulation(seed, new(), sendsPreconditions: false);
            simulation.Run();
            return !TakesEffectInOrder(simulation);
        });
    }

    [Fact]
    public void A_seed_fixes_the_whole_run()
    {
        static List<(int, int?)> Trace(RoundSimulation simulation)
        {
            simulation.Run();
            return simulation.Answers.ConvertAll(answer => (answer.Request, answer.Answer.Value?.Index));
        }

        Assert.Equal(Trace(new(7, new())), Trace(new(7, new())));
    }

    private static void Check(RoundSimulation simulation)
    {
        var entries = simulation.Entries;
        var acknowledged = simulation
            .Answers.Where(answer => !answer.Answer.Refused)
            .ToLookup(answer => answer.Request, answer => answer.Answer.Value!);
        Assert.All(acknowledged, copies => Assert.Single(copies.Select(Json).Distinct()));

        // Every caller retried until it was answered, so the log's bids are exactly the acknowledged ones.
        var receipts = acknowledged.Select(copies => copies.First()).OrderBy(receipt => receipt.Index).ToList();
        Assert.Equal(entries[1..^3], receipts.Select(receipt => receipt.Entry));
        Assert.All(receipts, receipt => Assert.True(EntryText.Read(receipt.Entry).At < RoundSimulation.Terms.ClosesAt));

        Assert.True(TakesEffectInOrder(simulation), "A late request undid a newer one.");

        var latest = receipts
            .GroupBy(receipt => receipt.Bidder)
            .Select(own => own.Last())
            .OrderBy(receipt => receipt.Index)
            .ToList();
        var bundle = simulation.Bundle();
        BundleVerifier.Verify(bundle, LogKey);
        latest.ForEach(receipt => BundleVerifier.Verify(bundle, LogKey, receipt));

        var expected = Auctioneer.Settle(
            new(RoundSimulation.Terms, [.. latest.Where(receipt => receipt.Amount is not null).Select(AsBid)])
        );
        Assert.All(simulation.Outcomes.Append(bundle.Outcome), outcome => Assert.Equal(Json(expected), Json(outcome)));
    }

    private static bool TakesEffectInOrder(RoundSimulation simulation) =>
        RoundSimulation.CarefulBidders.All(bidder =>
        {
            var inLogOrder = simulation
                .Answers.Where(answer => answer.Answer.Value?.Bidder == bidder)
                .OrderBy(answer => answer.Answer.Value!.Index)
                .Select(answer => answer.Request)
                .ToList();
            return inLogOrder.SequenceEqual(inLogOrder.Order());
        });

    private static Bid AsBid(Receipt receipt) => new(receipt.Bidder, Exact.Parse(receipt.Amount!));

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, AuctionJson.Options);
}
