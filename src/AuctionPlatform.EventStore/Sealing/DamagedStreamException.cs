namespace AuctionPlatform.EventStore.Sealing;

/// <summary>
/// What the database holds for a stream is not what a node wrote. The message says which entry, and how.
/// </summary>
public sealed class DamagedStreamException(string message, Exception? innerException = null)
    : Exception(message, innerException);
