namespace AuctionPlatform.Storage;

/// <summary>A node cannot start. The message is a sentence for the operator: the cause, and how to mend it.</summary>
public sealed class StartupException(string message) : Exception(message);
