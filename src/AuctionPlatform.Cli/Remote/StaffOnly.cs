using AuctionPlatform.Client;
using AuctionPlatform.Domain;

namespace AuctionPlatform.Cli;

/// <summary>A route names its own roles when it refuses a key. A command that calls several needs fewer.</summary>
internal static class StaffOnly
{
    public static bool IsWrongRole(AuctionApiException refusal) => refusal.Problem.Code == ErrorCodes.WrongRole.Name;

    /// <param name="work">The subject of the sentence, such as "An audit".</param>
    public static CommandException Refusal(string work, AuctionApiException cause) =>
        new($"{work} needs the key of an operator or an auditor.", ExitCodes.Refused, cause);
}
