using AuctionPlatform.Server;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>Who signed on, by id, and why others could not. No line has an address.</summary>
internal sealed partial class SignOnLog(ILogger<SignOnLog> logger)
{
    private const int CauseCharacters = 400;

    private readonly Seldom _failureLine = new();

    [LoggerMessage(LogLevel.Information, "{Role} {Id} signed in by single sign-on")]
    public partial void SignedOn(Role role, string id);

    // Anyone can cause one, and a provider's own words may hold an address.
    public void Failed(Exception? failure)
    {
        if (_failureLine.IsDue())
        {
            var words = (failure?.GetBaseException().Message ?? "").Split().Where(word => !word.Contains('@'));
            LogFailed(Words.Shorten(string.Join(' ', words), CauseCharacters));
        }
    }

    [LoggerMessage(LogLevel.Warning, "A single sign-on failed: {Cause}")]
    private partial void LogFailed(string cause);
}
