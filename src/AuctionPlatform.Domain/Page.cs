using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain;

/// <summary>Part of a list.</summary>
/// <param name="Items">This part.</param>
/// <param name="Next">What to pass as <c>after</c> for the next part, or null at the end.</param>
public sealed record Page<T>(
    IReadOnlyList<T> Items,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
)
{
    /// <summary>True when the read models had not caught up, so the latest changes may be missing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Stale { get; init; }
}
