using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace AuctionPlatform.Server.Tests.Simulation;

/// <summary>
/// One round, alive on two silos at once whose clocks differ, over a store that stalls, fails and lies.
/// Callers pick a silo at random and retry until they get an answer. The seed decides every step.
/// </summary>
internal sealed class RoundSimulation
{
    private const string Id = "r";
    private const int Requests = 30;
    private const int StepLimit = 100_000;

    private static readonly MasterKey Key = MasterKey.Parse(TestNode.MasterKeyText);
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Random _random;
    private readonly StepScheduler _scheduler = new();
    private readonly FakeTimeProvider[] _clocks = [new(Start), new(Start.AddSeconds(20))];
    private readonly LiveRound[] _silos;

    public RoundSimulation(int seed)
    {
        _random = new(seed);
        _silos = [NewSilo(0), NewSilo(1)];
    }

    public static LogSigner Signer { get; } = new("simulation", Key.Derive("signing"));

    public static RoundTerms Terms { get; } =
        (TestNode.Round(5, 3, 2) with { ClosesAt = Start.AddSeconds(60) }).ToTerms();

    public UnreliableStore Store { get; } = new();

    /// <summary>Every answer that a bid or withdrawal got. Each request is sent twice, as after a lost reply.</summary>
    public List<(int Request, Result<Receipt> Answer)> Answers { get; } = [];

    public List<Outcome> Outcomes { get; } = [];

    public List<string> Entries =>
        Store[Streams.OfRound(Id)].ConvertAll(stored => Encoding.UTF8.GetString(stored.Entry));

    public void Run()
    {
        Drive([_scheduler.Start(() => UntilAnsweredAsync(silo => silo.OpenAsync(Terms)))], []);
        var callers = Enumerable
            .Range(0, Requests)
            .Select(request => (Func<Task<bool>>)(() => BidAsync(request)))
            .ToList();
        callers.Insert(_random.Next(Requests / 2, Requests + 1), CloseAsync);
        callers.Add(CloseAsync);
        Drive([], new(callers));
    }

    public AuditBundle Bundle()
    {
        using var history = new RoundHistory(Key, Id, Store[Streams.OfRound(Id)]);
        return history.Bundle(Signer, null);
    }

    private LiveRound NewSilo(int clock)
    {
        var workers = new Workers(_scheduler);
        var journal = new Journal(Store, NullLogger<Journal>.Instance, _scheduler);
        var archive = new RoundArchive(Store, Key, workers, NullLogger<RoundArchive>.Instance);
        return new(
            Id,
            new(Store, journal, archive, Key, Signer, workers, new(_clocks[clock]), NullLogger<RoundServices>.Instance),
            CancellationToken.None
        );
    }

    private void Drive(List<Task> running, Queue<Func<Task<bool>>> toStart)
    {
        for (
            var step = 0;
            toStart.Count > 0 || Store.Calls.Count > 0 || running.Exists(task => !task.IsCompleted);
            step++
        )
        {
            Assert.True(step < StepLimit, "The callers never got their answers.");
            var dice = _random.Next(100);
            if (dice < 3 && toStart.TryDequeue(out var caller))
            {
                running.Add(_scheduler.Start(caller));
                Array.ForEach(_clocks, clock => clock.Advance(TimeSpan.FromSeconds(_random.Next(4))));
            }
            else if (dice < 25 && Store.Calls.Count > 0)
            {
                Store.Resolve(
                    _random.Next(Store.Calls.Count),
                    _random.Next(4) > 0 ? Fate.Succeeds : (Fate)_random.Next(1, 4)
                );
            }
            else if (dice == 25 && _random.Next(4) == 0)
            {
                var restarted = _random.Next(2);
                _silos[restarted] = NewSilo(restarted);
            }
            else
            {
                _scheduler.Step();
            }
        }

        running.ForEach(task => task.GetAwaiter().GetResult());
    }

    private async Task<bool> BidAsync(int request)
    {
        var (bidder, key) = ($"b{request % 4}", $"k{request}");
        for (var copy = 0; copy < 2; copy++)
        {
            var answer = await UntilAnsweredAsync(silo =>
                request % 7 == 6 ? silo.WithdrawAsync(bidder, key) : silo.BidAsync(new(bidder, request), key)
            );
            Assert.True(
                answer.Refused || Entries.ElementAtOrDefault(answer.Value.Index) == answer.Value.Entry,
                "A receipt was signed before its commit."
            );
            Assert.True(
                answer.Refusal?.Code != "round_closed" || Entries.Exists(entry => EntryText.Read(entry) is Closed),
                "A close was shown before its commit."
            );
            Answers.Add((request, answer));
        }

        return true;
    }

    private async Task<bool> CloseAsync()
    {
        Result<Outcome> outcome;
        do
        {
            outcome = await UntilAnsweredAsync(async silo =>
                (await silo.CloseAsync()).Refusal ?? await silo.SettlementAsync() ?? await silo.OutcomeAsync(null)
            );
        } while (outcome.Refusal?.Code == RoundRules.NotSettled);

        Outcomes.Add(outcome.Value!);
        return true;
    }

    private async Task<Result<T>> UntilAnsweredAsync<T>(Func<LiveRound, Task<Result<T>>> call)
        where T : class
    {
        while (true)
        {
            if (
                await call(_silos[_random.Next(2)]) is { Refusal: null or { Kind: not RefusalKind.Unavailable } } answer
            )
            {
                return answer;
            }
        }
    }
}
