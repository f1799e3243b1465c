namespace AuctionPlatform.Domain;

/// <summary>One cause of a refusal. <see cref="ErrorCodes"/> has them all.</summary>
/// <param name="Kind">Its family, whose value is the HTTP status.</param>
/// <param name="Name">The stable <c>code</c> of a problem.</param>
/// <param name="Meaning">What it means, whatever the request.</param>
public sealed record ErrorCode(RefusalKind Kind, string Name, string Meaning)
{
    /// <summary>The HTTP status.</summary>
    public int Status => (int)Kind;

    /// <summary>A refusal for this cause, with a sentence about the request at hand.</summary>
    public Refusal Refuse(string message) => new(Kind, Name, message);
}
