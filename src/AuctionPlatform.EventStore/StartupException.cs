namespace AuctionPlatform.EventStore;

/// <summary>A node cannot start. The message is a sentence for the operator: the cause, and how to mend it.</summary>
public sealed class StartupException : Exception
{
    public StartupException(string message)
        : base(message) { }

    public StartupException(string message, Exception cause)
        : base(message, cause) { }
}
