using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Domain;

/// <summary>A value, or the reason that there is none.</summary>
public sealed record Result<T>(T? Value = null, Refusal? Refusal = null)
    where T : class
{
    /// <summary>Whether there is a refusal in place of the value.</summary>
    [JsonIgnore]
    [MemberNotNullWhen(true, nameof(Refusal))]
    [MemberNotNullWhen(false, nameof(Value))]
    public bool Refused => Refusal is not null;

    /// <summary>Wraps a value.</summary>
    public static implicit operator Result<T>(T value) => new(value);

    /// <summary>Wraps a refusal.</summary>
    public static implicit operator Result<T>(Refusal refusal) => new(null, refusal);

    /// <summary>Transforms the value, and passes a refusal on.</summary>
    public Result<TNext> Map<TNext>(Func<T, TNext> map)
        where TNext : class => Refused ? Refusal : map(Value);
}
