using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Cli;

/// <summary>Fetching and saving a bidder's receipts, in a round or a series.</summary>
internal static class Receipts
{
    public const string Unsaved = "Its receipt was not saved; --receipt FILE does that.";

    /// <summary>Null if no bid stands.</summary>
    public static async Task<Receipt?> IfAnyAsync(Task<Receipt> standing)
    {
        try
        {
            return await standing;
        }
        catch (AuctionApiException none) when (none.Problem.Code == ErrorCodes.BidNotFound.Name)
        {
            return null;
        }
    }

    /// <summary>The standing bid's receipt, with a warning if the file has another.</summary>
    /// <param name="log">The round or series, as its receipts name it.</param>
    public static async Task<Receipt> CompareAsync(
        ServerCall call,
        ReceiptFile? file,
        string log,
        Task<Receipt> standing
    )
    {
        var found = await IfAnyAsync(standing);
        call.Note(file?.Doubt(log, found));
        return await standing;
    }

    /// <summary>Saves it if there is a file, and returns it with all that the file knew of it.</summary>
    public static Receipt Save(ServerCall call, ReceiptFile? file, Receipt sent)
    {
        if (file is null)
        {
            return sent;
        }

        var receipt = file.Fuller(sent);
        try
        {
            file.Save(receipt);
            return receipt;
        }
        catch (IOException error)
        {
            call.Shell.Output.WriteLine(JsonText.Of(receipt));
            throw new CommandException(
                $"The node took the request, but its receipt, printed here, could not be saved: {error.Message}",
                ExitCodes.Refused
            );
        }
    }
}
