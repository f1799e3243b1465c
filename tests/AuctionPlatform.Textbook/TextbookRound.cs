using Marten;

namespace AuctionPlatform.Textbook;

[GenerateSerializer]
[Immutable]
public sealed record NewGood(string Id, decimal Weight);

[GenerateSerializer]
[Immutable]
public sealed record NewBid(decimal Amount, string? Bidder);

[GenerateSerializer]
[Immutable]
public sealed record NewRound(string Id, NewGood[] Goods, NewBid[]? Bids);

public sealed record Opened(NewGood[] Goods);

public sealed record BidPlaced(string Bidder, decimal Amount);

public sealed record Stage(string Name);

public interface ITextbookRound : IGrainWithStringKey
{
    Task OpenAsync(NewRound round);

    Task<int> BidAsync(string bidder, decimal amount);
}

/// <summary>One Quick-append commit for each event. It checks no key, seals and signs nothing, projects nothing, and computes no outcome.</summary>
public sealed class TextbookRound(IDocumentStore store) : Grain, ITextbookRound
{
    private static readonly string[] Ending = ["closed", "partitioned", "settled"];

    private readonly Dictionary<string, decimal> _standing = [];

    public async Task OpenAsync(NewRound round)
    {
        await CommitAsync(new Opened(round.Goods));
        if (round.Bids is null)
        {
            return;
        }

        foreach (var bid in round.Bids)
        {
            await BidAsync(bid.Bidder!, bid.Amount);
        }

        foreach (var stage in Ending)
        {
            await CommitAsync(new Stage(stage));
        }
    }

    public async Task<int> BidAsync(string bidder, decimal amount)
    {
        await CommitAsync(new BidPlaced(bidder, amount));
        _standing[bidder] = amount;
        return _standing.Count;
    }

    private async Task CommitAsync(object fact)
    {
        await using var session = store.LightweightSession();
        session.Events.Append(this.GetPrimaryKeyString(), fact);
        await session.SaveChangesAsync();
    }
}
