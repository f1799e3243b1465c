using System.Security.Cryptography;
using AuctionPlatform.EventStore.Machine;

namespace AuctionPlatform.Cli;

/// <summary>
/// A bidder's own secret. A repeat must send the same envelope, and nothing that the node knows may lead to its seed.
/// </summary>
internal static class SealingKeyFile
{
    private const int SecretBytes = 32;

    private static readonly NamedWaitHandleOptions AllOfThisUser = new()
    {
        CurrentUserOnly = true,
        CurrentSessionOnly = false,
    };

    public static string PathFor(Shell shell)
    {
        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.GetFullPath(
            shell.Variable("AUCTION_SEALING_KEY_FILE") ?? Path.Combine(home, "auction-bidder", "sealing.key")
        );
    }

    public static byte[] ReadOrCreate(string path)
    {
        var line = PrivateFile.Read(path) ?? Create(path);
        var secret = new byte[SecretBytes];
        return Convert.TryFromBase64String(line, secret, out var length) && length == SecretBytes
            ? secret
            : throw new CommandException($"{path} must hold {SecretBytes} random bytes in base64.");
    }

    // Commands take turns, or one could replace the secret that another has just sealed a bid with.
    private static string Create(string path)
    {
        using var turn = new Mutex("auction-sealing-key", AllOfThisUser);
        try
        {
            turn.WaitOne();
        }
        catch (AbandonedMutexException)
        {
            // The turn is ours, and a command that died left the file whole or absent.
        }

        try
        {
            return PrivateFile.Read(path) ?? WriteNew(path);
        }
        finally
        {
            turn.ReleaseMutex();
        }
    }

    private static string WriteNew(string path)
    {
        var line = Convert.ToBase64String(RandomNumberGenerator.GetBytes(SecretBytes));
        PrivateFolder.Create(Path.GetDirectoryName(path)!);
        PrivateFile.Write(path, line);
        return line;
    }
}
