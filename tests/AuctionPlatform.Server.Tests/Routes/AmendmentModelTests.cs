using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary>Seeded histories of many rounds on a real node, each beside a model that shares no code with it.</summary>
public sealed class AmendmentModelTests(Platform platform)
{
    private const int Rounds = 24;
    private const int Hours = 4;
    private const int StepsAnHour = 8;

    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly string[] Bidders = ["a", "b", "c", "d"];

    private readonly FakeTimeProvider _clock = new(Start);
    private readonly Dictionary<string, string> _keys = [];
    private TestNode _node = null!;

    [Fact]
    public async Task Amendments_mixed_with_bids_withdrawals_deadlines_a_restart_and_a_restore_follow_the_model()
    {
        _node = await platform.StartNodeAsync(_clock);
        try
        {
            var models = await CreateAsync();
            for (var hour = 0; hour < Hours; hour++)
            {
                await Task.WhenAll(models.Select(PlayAsync));
                await InterruptAsync(hour);
                _clock.Advance(TimeSpan.FromHours(1));
                await CheckListAsync(models);
            }

            _clock.Advance(TimeSpan.FromDays(9));
            await CheckListAsync(models);
            await Task.WhenAll(models.Select(CheckEndingAsync));
            Assert.Contains(models, model => model.VoidedBids > 0 && model.Bids.Count > 1);
        }
        finally
        {
            await _node.DisposeAsync();
        }
    }

    private async Task<Model[]> CreateAsync()
    {
        foreach (var bidder in Bidders)
        {
            _keys[bidder] = (await _node.Operator.CreateBidderAsync(bidder)).Key!;
        }

        var models = Enumerable.Range(0, Rounds).Select(seed => new Model(seed)).ToArray();
        foreach (var model in models)
        {
            var roster = model.Roster.Select(bidder => new RosterLine(bidder)).ToList();
            await _node.Operator.CreateRoundAsync(
                TestNode.Round(model.Weight) with
                {
                    Id = model.Id,
                    ClosesAt = model.ClosesAt,
                    Roster = roster,
                }
            );
        }

        return models;
    }

    private async Task PlayAsync(Model model)
    {
        for (var step = 0; step < StepsAnHour; step++)
        {
            var (expected, call) = NextStep(model);
            var failure = await Record.ExceptionAsync(call);
            Assert.Equal(expected, (failure as AuctionApiException)?.Problem.Code ?? failure?.ToString());
            if (expected is null)
            {
                model.Past.Add(model.Summary);
            }
        }
    }

    private (string? Refusal, Func<Task> Call) NextStep(Model model)
    {
        var now = _clock.GetUtcNow();
        var bidder = Bidders[model.Dice.Next(Bidders.Length)];
        var client = _node.ClientFor(_keys[bidder]);
        var number = model.Dice.Next(1, 20);
        var reason = new Amendment($"Step {model.Dice.Next()}");
        var closesAt = model.ClosesAt.AddHours(number % 4 == 0 ? -1 : 1);
        return model.Dice.Next(14) switch
        {
            0 => (model.SetWeight(number, now), Amend(reason with { Goods = [new("g1", number)] })),
            1 => (model.SetReserve(number / 4, now), Amend(reason with { Reserve = number / 4 })),
            2 => (model.SetDeadline(closesAt, now), Amend(reason with { ClosesAt = closesAt })),
            3 or 4 => (model.Invite(bidder, now), Amend(reason with { Invite = [new(bidder)] })),
            5 => (model.Withdraw(bidder, now), () => client.WithdrawAsync(model.Id)),
            _ => (model.Bid(bidder, number, now), () => client.BidAsync(model.Id, number)),
        };

        Func<Task> Amend(Amendment amendment) => () => _node.Operator.AmendAsync(model.Id, amendment);
    }

    private async Task InterruptAsync(int hour)
    {
        if (hour == 0)
        {
            _node = await _node.RestartAsync();
        }

        if (hour != 1)
        {
            return;
        }

        using var scratch = new Scratch();
        await Backup.WriteAsync(_node.Node.Services.GetRequiredService<Database>().Source, scratch.PathOf("backup"));
        await _node.DisposeAsync();
        _node = await TestNode.StartAsync(await platform.RestoreAsync(scratch.PathOf("backup")), _clock);
    }

    // A list wakes no round, so those that are due must have settled by their own alarms.
    private async Task CheckListAsync(Model[] models)
    {
        var due = models.Where(model => model.ClosesAt <= _clock.GetUtcNow()).Select(model => model.Id).ToList();
        await Wait.UntilAsync("the due rounds have settled", async () =>
            (await _node.Operator.ListRoundsAsync(RoundStatus.Settled))
                .Items.Select(round => round.Id)
                .SequenceEqual(due)
        );

        var listed = (await _node.Operator.ListRoundsAsync()).Items;
        Assert.Equal(models.Select(model => model.Summary), listed.Select(Summary));
        SameJson(await Task.WhenAll(models.Select(model => _node.Operator.GetRoundAsync(model.Id))), [.. listed]);
        Assert.Equal(
            models.Where(model => model.Roster.Contains("d")).Select(model => model.Id),
            (await _node.ClientFor(_keys["d"]).ListRoundsAsync()).Items.Select(round => round.Id)
        );
    }

    private async Task CheckEndingAsync(Model model)
    {
        var bundle = await _node.Operator.GetAuditBundleAsync(model.Id);
        BundleVerifier.Verify(bundle, VerifierKey.Parse(await _node.Operator.GetLogKeyAsync()));
        Assert.True((await _node.Operator.ReplayAsync(model.Id)).MatchesRecorded);

        // With one good it is a second-price auction.
        var amounts = model.Bids.Values.OrderDescending().Append(model.Reserve).ToList();
        Assert.Equal(
            model.Bids.ToDictionary(bid => bid.Key, bid => (Exact?)bid.Value),
            bundle.Outcome!.Awards.ToDictionary(award => award.Bidder, award => award.Amount)
        );
        Assert.Equal((Exact)(model.Bids.Count == 0 ? 0 : amounts[1] * model.Weight), bundle.Outcome.Revenue);

        var step = model.Dice.Next(model.Past.Count);
        Assert.Equal(model.Past[step], Summary(await _node.Operator.GetRoundAsync(model.Id, at: step + 1)));
    }

    private static string Summary(RoundView round) =>
        $"{round.Id} {round.BidCount} {round.Goods[0].Weight} {round.Reserve} {round.ClosesAt:O} {round.Roster!.Count}";

    /// <summary>Each change gives the code of its refusal, or null once it is made.</summary>
    private sealed class Model
    {
        public Model(int seed)
        {
            Id = $"r{seed}";
            Dice = new(seed);
            ClosesAt = Start.AddHours(1 + (seed % 3));
            Past = [Summary];
        }

        public string Id { get; }

        public Random Dice { get; }

        public DateTimeOffset ClosesAt { get; private set; }

        public int Weight { get; private set; } = 3;

        public int Reserve { get; private set; }

        public int VoidedBids { get; private set; }

        public HashSet<string> Roster { get; } = ["a", "b", "c"];

        public Dictionary<string, int> Bids { get; } = [];

        public List<string> Past { get; }

        public string Summary => $"{Id} {Bids.Count} {Weight} {Reserve} {ClosesAt:O} {Roster.Count}";

        public string? Bid(string bidder, int amount, DateTimeOffset now) =>
            Hidden(bidder) ?? Change(now, amount < Reserve ? "misses_reserve" : null, () => Bids[bidder] = amount);

        public string? Withdraw(string bidder, DateTimeOffset now) =>
            Hidden(bidder) ?? Change(now, Bids.ContainsKey(bidder) ? null : "bid_not_found", () => Bids.Remove(bidder));

        public string? Invite(string bidder, DateTimeOffset now) =>
            Change(now, Roster.Contains(bidder) ? "bad_input" : null, () => Roster.Add(bidder));

        public string? SetDeadline(DateTimeOffset closesAt, DateTimeOffset now) =>
            Change(now, closesAt < ClosesAt ? "deadline_earlier" : null, () => ClosesAt = closesAt);

        public string? SetWeight(int weight, DateTimeOffset now) =>
            Change(now, weight == Weight ? "bad_input" : null, () => Weight = weight, VoidBids);

        public string? SetReserve(int reserve, DateTimeOffset now) =>
            Change(now, reserve == Reserve ? "bad_input" : null, () => Reserve = reserve, VoidBids);

        private void VoidBids()
        {
            VoidedBids += Bids.Count;
            Bids.Clear();
        }

        private string? Hidden(string bidder) => Roster.Contains(bidder) ? null : "round_not_found";

        private string? Change(DateTimeOffset now, string? refusal, params Action[] effects)
        {
            if (now >= ClosesAt)
            {
                return "round_closed";
            }

            if (refusal is null)
            {
                Array.ForEach(effects, effect => effect());
            }

            return refusal;
        }
    }
}
