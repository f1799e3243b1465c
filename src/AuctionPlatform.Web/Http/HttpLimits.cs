namespace AuctionPlatform.Web.Http;

/// <summary>
/// The bounds on a request and its connection. Those on requests at once are in <see cref="Sharing.Lanes"/>.
/// </summary>
internal static class HttpLimits
{
    /// <summary>The body of a route that declares no limit of its own.</summary>
    public const int SmallBodyBytes = 64 * 1024;

    /// <summary>The same, for a caller with no key.</summary>
    public const int KeylessBodyBytes = 16 * 1024;

    /// <summary>What a connection may send ahead of the node's reading.</summary>
    public const int UnreadBytes = 2 * SmallBodyBytes;

    /// <summary>A larger reply waits for its reader in a temporary file.</summary>
    public const int ReplyBytesInMemory = 256 * 1024;

    /// <summary>Once those files hold this much, only replies of up to <see cref="AlwaysSpooledBytes"/> are begun.</summary>
    public const long SpoolBytes = 4L * 1024 * 1024 * 1024;

    public const int AlwaysSpooledBytes = 8 * 1024 * 1024;

    /// <summary>How fast a node discards bodies that it has answered without reading, all of them together.</summary>
    public const int DiscardedBytesPerSecond = 100 * 1024 * 1024;

    /// <summary>The least speed of a body or a reply, once its grace is over.</summary>
    public const int SlowestBytesPerSecond = 16 * 1024;

    /// <summary>
    /// Connections that wait to be accepted. Past this the kernel drops one, which then tries again a second later.
    /// </summary>
    public const int UnacceptedConnections = 4_096;

    /// <summary>So a small body must arrive within this time.</summary>
    public static TimeSpan Grace { get; } = TimeSpan.FromSeconds(5);

    /// <summary>How long the rest of an answered body is discarded, before its connection is closed.</summary>
    public static TimeSpan DiscardTime { get; } = TimeSpan.FromSeconds(30);
}
