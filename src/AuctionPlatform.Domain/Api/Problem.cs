namespace AuctionPlatform.Client;

/// <summary>An error reply, in the form of RFC 9457.</summary>
/// <param name="Type">Always <c>about:blank</c>; <paramref name="Code"/> tells problems apart.</param>
/// <param name="Title">The status in words.</param>
/// <param name="Status">The HTTP status.</param>
/// <param name="Detail">A sentence that names the cause.</param>
/// <param name="Code">A stable name for the cause, such as <c>misses_reserve</c>.</param>
public sealed record Problem(string Type, string Title, int Status, string Detail, string Code);
