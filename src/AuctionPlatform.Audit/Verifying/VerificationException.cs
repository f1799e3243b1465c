namespace AuctionPlatform.Audit;

/// <summary>
/// A checkpoint, bundle or receipt does not hold. The message is a sentence that names the fact at fault.
/// </summary>
public sealed class VerificationException(string message, Exception? innerException = null)
    : Exception(message, innerException);
