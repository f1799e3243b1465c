using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

/// <summary>The body that registers a bidder, an auditor or an operator.</summary>
public sealed record NewAccount(string Id, string? Name = null)
{
    /// <summary>
    /// If true, the reply has a one-time invitation and no key, so only its holder ever sees the key.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Invite { get; init; }

    /// <summary>
    /// Where its notices go, if the node has a mail server. An invitation is then mailed, and not shown.
    /// </summary>
    public string? Email { get; init; }

    /// <summary>For an operator: with <c>serving</c> its key only draws and reports deliveries. It never changes.</summary>
    public KeyScope? Scope { get; init; }
}

/// <summary>The body that places a bid: a price for one unit of weight.</summary>
public sealed record NewBid(Exact Amount)
{
    /// <summary>Under the mechanism <c>capacity</c>, the most weight that you take. It is not sealed.</summary>
    public Exact? Capacity { get; init; }
}

/// <summary>The body that cancels a round.</summary>
public sealed record Cancellation(string? Reason = null);

/// <summary>The body that asks which bundles so many bidders would get.</summary>
public sealed record PreviewRequest(int Bidders);
