namespace AuctionPlatform.Domain.Accounts;

/// <summary>A bidder or an auditor as the operator sees it.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Name">A name for people; the id unless one was given.</param>
/// <param name="Suspended">Whether its key is refused.</param>
/// <param name="Key">Only in the reply that makes the key. It cannot be shown again.</param>
public sealed record AccountView(string Id, string Name, bool Suspended, string? Key = null);
