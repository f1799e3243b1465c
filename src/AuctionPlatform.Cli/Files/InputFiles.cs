using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>Reads a file that a user named, or standard input, whole.</summary>
internal static class InputFiles
{
    public const string StandardInput = "-";

    // A little under the longest text that .NET can hold.
    private const int MaxBytes = 1_000_000_000;

    public static InputFile Read(string path, Shell shell)
    {
        if (path == StandardInput)
        {
            return Read("Standard input", shell.Input);
        }

        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return Read(path, stream);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(WhyUnreadable(path, error));
        }
    }

    public static string ReadText(string path, Shell shell) =>
        Encoding.UTF8.GetString(TextDecoding.ToUtf8(Read(path, shell)).Span);

    public static T ReadJson<T>(string path, Shell shell)
    {
        var file = Read(path, shell);
        try
        {
            return AuctionJson.Read<T>(TextDecoding.ToUtf8(file).Span);
        }
        catch (InvalidAuctionException error)
        {
            throw new CommandException($"{file.Name}: {error.Message}");
        }
    }

    private static string WhyUnreadable(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return $"{path} is a folder, not a file.";
        }

        var isAbsent = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException;
        return isAbsent ? $"The file '{path}' does not exist." : $"{path} cannot be read: {error.Message}";
    }

    private static InputFile Read(string name, Stream stream)
    {
        var expected = stream.CanSeek ? stream.Length : 0;
        RequireWithinLimit(name, expected);
        var content = new MemoryStream((int)expected);
        var buffer = new byte[64 * 1024];
        while (stream.Read(buffer) is > 0 and var count)
        {
            RequireWithinLimit(name, content.Length + count);
            content.Write(buffer, 0, count);
        }

        return new InputFile(name, content.GetBuffer().AsMemory(0, (int)content.Length));
    }

    private static void RequireWithinLimit(string name, long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new CommandException($"{name} is past the limit of 1 GB for a file.");
        }
    }
}
