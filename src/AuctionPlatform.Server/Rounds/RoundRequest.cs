using System.Text.Json;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// The reply to a request for a round. <see cref="IsNew"/> is false when the same request had already made it.
/// </summary>
public sealed record Creation(RoundView Round, bool IsNew);

/// <summary>Tells a repeated request for a round from a different one with the same id.</summary>
internal static class RoundRequest
{
    /// <summary>
    /// Equal for requests that mean the same, however they were spelled. It covers bids that miss the reserve, which no
    /// entry records.
    /// </summary>
    public static byte[] Digest(TagChain chain, RoundTerms terms, IReadOnlyList<Bid>? bids)
    {
        var canonical = new NewRound(terms)
        {
            Roster = terms
                .Roster?.Select(line => line with { Quality = Plain(line.Quality), Weights = Sorted(line.Weights) })
                .ToArray(),
            Bids = bids
                ?.Select(bid => bid with { Quality = Plain(bid.Quality), Weights = Sorted(bid.Weights) })
                .ToArray(),
        };
        return chain.Digest(JsonSerializer.SerializeToUtf8Bytes(canonical, AuctionJson.Options));
    }

    public static Refusal Differs(string id) =>
        ErrorCodes.RoundExists.Refuse($"Round '{id}' already exists, with other terms or bids.");

    private static Exact? Plain(Exact? quality) => quality == Exact.One ? null : quality;

    private static SortedDictionary<string, Exact>? Sorted(IReadOnlyDictionary<string, Exact>? weights) =>
        weights is null ? null : new(weights.ToDictionary(), StringComparer.Ordinal);
}
