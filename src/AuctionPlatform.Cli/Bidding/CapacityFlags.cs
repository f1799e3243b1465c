using System.CommandLine;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>How much a bid takes: as a weight, or as a sum of money.</summary>
internal sealed class CapacityFlags
{
    private readonly Option<Exact?> _capacity = Flags.Number(
        "--capacity",
        "Under the mechanism capacity, the most weight that you take. The default is that of your standing bid."
    );
    private readonly Option<Exact?> _maxSpend = Flags.Number(
        "--max-spend",
        "In such a sale, the most that you want to owe. It sets the capacity that this buys at your amount."
    );
    private readonly Option<bool> _noCapacity = Flags.Switch("--no-capacity", "Lift your standing bid's capacity.");

    public IEnumerable<Option> All => [_capacity, _maxSpend, _noCapacity];

    public bool AreGiven(ServerCall call) => HasLimit(call) || call.Get(_noCapacity);

    /// <summary>The capacity to send with an amount, if any.</summary>
    public async Task<Exact?> ReadAsync(ServerCall call, RoundView terms, Exact amount)
    {
        var mayKeep = !AreGiven(call) && Stake.Of(terms, call.Client.BidderId).TakesCapacity;
        return Read(call, terms, amount, mayKeep ? await StandingAsync(call, terms.Id) : null);
    }

    /// <summary>The same, for a caller that knows the capacity which stands.</summary>
    public Exact? Read(ServerCall call, RoundTerms terms, Exact amount, Exact? standing)
    {
        if (call.Get(_noCapacity) && HasLimit(call))
        {
            throw new CommandException("--no-capacity cannot go with --capacity or --max-spend.");
        }

        var stake = Stake.Of(terms, call.Client.BidderId);
        if (!AreGiven(call))
        {
            // Whoever revises an amount seldom means to take on any weight at all. A series may have changed its mechanism.
            var kept = stake.TakesCapacity ? standing : null;
            call.Note(kept is null ? null : $"Your capacity of {kept} is kept; --no-capacity lifts it.");
            return kept;
        }

        Thousands.CheckSum(call.Parsed, _maxSpend, terms.Currency);
        if (call.Parsed.GetResult(_capacity)?.Tokens is [.., var written])
        {
            call.Note(Thousands.Check(written.Value, currency: null, reserve: null));
        }

        var affordable = call.Get(_maxSpend) is { } sum ? stake.CapacityFor(sum, amount) : (Exact?)null;
        var capacity = Capacities.Least(call.Get(_capacity), affordable);
        Validation.CheckCapacity(terms, call.Client.BidderId ?? "you", capacity);
        call.Note(Slips.HoldsNoGood(terms, capacity));
        return capacity;
    }

    private bool HasLimit(ServerCall call) => call.Get(_capacity) is not null || call.Get(_maxSpend) is not null;

    private static async Task<Exact?> StandingAsync(ServerCall call, string round)
    {
        var standing = await Receipts.IfAnyAsync(call.Client.GetMyBidAsync(round, call.Cancel));
        return standing is null ? null : (EntryText.Read(standing.Entry) as BidPlaced)?.Capacity;
    }
}
