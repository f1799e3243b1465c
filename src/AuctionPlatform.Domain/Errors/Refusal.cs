using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain;

/// <summary>Why a request was not carried out.</summary>
/// <param name="Kind">The family of the cause, which decides the HTTP status.</param>
/// <param name="Code">A stable name for programs.</param>
/// <param name="Message">A sentence for people.</param>
public sealed record Refusal(RefusalKind Kind, string Code, string Message)
{
    /// <summary>Input that is wrong whatever the state.</summary>
    public static Refusal BadInput(string message) => ErrorCodes.BadInput.Refuse(message);

    /// <summary>The refusal for input that a check has thrown out.</summary>
    internal static Refusal Of(InvalidAuctionException invalid) =>
        (invalid.PastLimit ? ErrorCodes.PastLimit : ErrorCodes.BadInput).Refuse(invalid.Message);

    /// <summary>A passing failure. The same request may succeed later.</summary>
    public static Refusal Unavailable(string message) => ErrorCodes.Unavailable.Refuse(message);

    /// <summary>A round that does not exist, or that the caller may not see.</summary>
    public static Refusal UnknownRound(string id) => ErrorCodes.RoundNotFound.Refuse($"There is no round '{id}'.");
}

/// <summary>The families of refusal. Each value is its HTTP status.</summary>
public enum RefusalKind
{
    /// <summary>The request is malformed.</summary>
    BadInput = 400,

    /// <summary>There is no valid key.</summary>
    Unauthenticated = 401,

    /// <summary>The key's role may not do this.</summary>
    Forbidden = 403,

    /// <summary>The thing is unknown, or not the caller's.</summary>
    NotFound = 404,

    /// <summary>The path does not take that method.</summary>
    WrongMethod = 405,

    /// <summary>The body did not arrive in time.</summary>
    TooSlow = 408,

    /// <summary>The thing is in the wrong state.</summary>
    WrongState = 409,

    /// <summary>The thing was here, and is gone for good.</summary>
    Gone = 410,

    /// <summary>The request is past a size limit.</summary>
    TooLarge = 413,

    /// <summary>A rule of the round refuses it.</summary>
    AgainstRule = 422,

    /// <summary>The key sends too fast.</summary>
    RateLimited = 429,

    /// <summary>The node failed.</summary>
    Fault = 500,

    /// <summary>The node cannot serve it now.</summary>
    Unavailable = 503,
}
