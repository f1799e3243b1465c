using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace AuctionPlatform.Server.Tests.Simulation;

/// <summary>
/// One round, alive on two silos at once whose clocks differ, over a store that stalls, fails and lies.
/// Callers pick a silo at random and retry until they get an answer. Some requests arrive twice, and some late.
/// The seed decides every step.
/// </summary>
internal sealed class RoundSimulation
{
    private const string Id = "r";
    private const int Requests = 30;
    private const int RequestsOfCarefulBidder = 8;
    private const int StepLimit = 100_000;

    private static readonly MasterKey Key = MasterKey.Parse(TestNode.MasterKeyText);
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Random _random;
    private readonly StepScheduler _scheduler = new();
    private readonly FakeTimeProvider[] _clocks = [new(Start), new(Start.AddSeconds(20))];
    private readonly LiveRound[] _silos;
    private readonly List<Func<Task<bool>>> _delayed = [];
    private readonly FaultCounts _faults;
    private readonly bool _sendsPreconditions;

    public RoundSimulation(int seed, FaultCounts faults, bool sendsPreconditions = true)
    {
        _faults = faults;
        _sendsPreconditions = sendsPreconditions;
        _random = new(seed);
        _silos = [NewSilo(0), NewSilo(1)];
    }

    public static LogSigner Signer { get; } = new("simulation", Key.Derive("signing"));

    public static RoundTerms Terms { get; } =
        (TestNode.Round(5, 3, 2) with { ClosesAt = Start.AddSeconds(60) }).ToTerms();

    public UnreliableStore Store { get; } = new();

    /// <summary>Every answer that a bid or withdrawal got.</summary>
    public List<(int Request, Result<Receipt> Answer)> Answers { get; } = [];

    /// <summary>The bidders whose requests are numbered in the order in which they must take effect.</summary>
    public static string[] CarefulBidders { get; } = ["careful0", "careful1"];

    public List<Outcome> Outcomes { get; } = [];

    public List<string> Entries => Log.ConvertAll(TextOf);

    private List<StoredEvent> Log => Store[Streams.OfRound(Id)];

    public void Run()
    {
        Drive([_scheduler.Start(() => UntilAnsweredAsync(silo => silo.Opening.OpenAsync(Terms)))], []);
        var callers = Enumerable
            .Range(0, Requests)
            .Select(request => (Func<Task<bool>>)(() => BidAsync(request)))
            .ToList();
        callers.Insert(_random.Next(Requests / 2, Requests + 1), CloseAsync);
        callers.Add(CloseAsync);
        foreach (var (place, name) in CarefulBidders.Index())
        {
            var bidder = new CarefulBidder(this, _random, name, _sendsPreconditions);
            var requests = Enumerable.Range(Requests + (place * RequestsOfCarefulBidder), RequestsOfCarefulBidder);
            callers.Insert(0, () => bidder.RunAsync(requests));
        }

        Drive([], new(callers));
    }

    /// <summary>Has a copy of a request arrive at some later step.</summary>
    public void Delay(int request, Func<LiveRound, Task<Result<Receipt>>> call)
    {
        _faults.Add("delayed requests");
        _delayed.Add(async () =>
        {
            await SendAsync(request, call);
            return true;
        });
    }

    public async Task<Result<Receipt>> SendAsync(int request, Func<LiveRound, Task<Result<Receipt>>> call)
    {
        var answer = await UntilAnsweredAsync(call);
        Assert.True(
            answer.Refused || (answer.Value.Index < Log.Count && TextOf(Log[answer.Value.Index]) == answer.Value.Entry),
            "A receipt was signed before its commit."
        );
        Assert.True(
            answer.Refusal?.Code != "round_closed" || Log.Exists(stored => stored is RoundEvent<Closed>),
            "A close was shown before its commit."
        );
        Answers.Add((request, answer));
        return answer;
    }

    public async Task<Result<T>> UntilAnsweredAsync<T>(Func<LiveRound, Task<Result<T>>> call)
        where T : class
    {
        while (true)
        {
            var answer = await call(_silos[_random.Next(2)]);
            if (answer.Refusal?.Kind != RefusalKind.Unavailable)
            {
                return answer;
            }
        }
    }

    public AuditBundle Bundle()
    {
        using var history = new StoredRound(Key, Id, Log);
        return history.Bundle(Signer, null);
    }

    private static string TextOf(StoredEvent stored) => Encoding.UTF8.GetString(stored.Entry);

    private LiveRound NewSilo(int clock)
    {
        var workers = new Workers(_scheduler);
        var journal = new Journal(Store, NullLogger<Journal>.Instance, _scheduler);
        var archive = new RoundLoader(Store, Key, workers, NullLogger<RoundLoader>.Instance);
        return new(
            Id,
            new(Store, journal, archive, Key, Signer, workers, new(_clocks[clock]), NullLogger<RoundServices>.Instance),
            CancellationToken.None
        );
    }

    private void Drive(List<Task> running, Queue<Func<Task<bool>>> toStart)
    {
        for (var step = 0; HasWork(); step++)
        {
            Assert.True(step < StepLimit, "The callers never got their answers.");
            var roll = _random.Next(100);
            if (roll < 3 && toStart.TryDequeue(out var caller))
            {
                running.Add(_scheduler.Start(caller));
                Array.ForEach(_clocks, clock => clock.Advance(TimeSpan.FromSeconds(_random.Next(4))));
            }
            else if (roll < 25 && Store.Calls.Count > 0)
            {
                AnswerStoreCall();
            }
            else if (roll == 25 && _random.Next(4) == 0)
            {
                _faults.Add("restarts");
                var restarted = _random.Next(2);
                _silos[restarted] = NewSilo(restarted);
            }
            else if (roll == 26 && _delayed.Count > 0)
            {
                var place = _random.Next(_delayed.Count);
                running.Add(_scheduler.Start(_delayed[place]));
                _delayed.RemoveAt(place);
            }
            else
            {
                _scheduler.Step();
            }
        }

        running.ForEach(task => task.GetAwaiter().GetResult());

        bool HasWork() =>
            toStart.Count + Store.Calls.Count + _delayed.Count > 0 || running.Exists(task => !task.IsCompleted);
    }

    private void AnswerStoreCall()
    {
        var fate = _random.Next(4) > 0 ? Fate.Succeeds : (Fate)_random.Next(1, 4);
        if (fate != Fate.Succeeds)
        {
            _faults.Add("failed calls of the store");
        }

        Store.Resolve(_random.Next(Store.Calls.Count), fate);
    }

    /// <summary>With no precondition, and sent again after its answer, as after a lost reply.</summary>
    private async Task<bool> BidAsync(int request)
    {
        var (bidder, key) = ($"b{request % 4}", $"k{request}");
        BidCommand command = request % 7 == 6 ? new WithdrawBid(bidder) : new PlaceBid(bidder, request);
        await SendAsync(request, Call);
        _faults.Add("repeated requests");
        await SendAsync(request, Call);
        return true;

        Task<Result<Receipt>> Call(LiveRound silo) => silo.Bidding.RunAsync(command with { IdempotencyKey = key });
    }

    private async Task<bool> CloseAsync()
    {
        Result<Outcome> outcome;
        do
        {
            outcome = await UntilAnsweredAsync(async silo =>
                (await silo.Closing.CloseAsync()).Refusal
                ?? await silo.Closing.SettlementAsync()
                ?? await silo.Views.OutcomeAsync(null)
            );
        } while (outcome.Refusal?.Code == RoundRules.NotSettled);

        Outcomes.Add(outcome.Value!);
        return true;
    }
}
