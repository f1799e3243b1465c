using System.Text.Json;

namespace AuctionPlatform.Mechanisms;

/// <summary>A converter's refusal, with what it wanted in a user's words.</summary>
internal sealed class UnexpectedValueException(string expected) : JsonException($"The value must be {expected}.")
{
    public string Expected { get; } = expected;
}
