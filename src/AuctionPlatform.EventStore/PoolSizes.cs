namespace AuctionPlatform.EventStore;

/// <summary>
/// The connections to PostgreSQL in each of a node's pools, unless the connection string gives one size for all.
/// Four nodes fit the 97 that a default PostgreSQL gives to ordinary roles.
/// </summary>
public static class PoolSizes
{
    /// <summary>More than one caller's heavy requests can take, as is <see cref="Lists"/>.</summary>
    public const int Queries = 9;

    public const int Lists = 10;

    /// <summary>One for each of its two queues, and one for the check of readiness.</summary>
    public const int Journal = 3;

    public const int Membership = 2;

    public const int OfNode = Queries + Lists + Journal + Membership;
}
