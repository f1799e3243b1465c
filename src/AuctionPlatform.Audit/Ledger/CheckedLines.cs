using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.Audit;

/// <summary>
/// Writes lines, and a last one with their SHA-256, so that a file which is cut off or has rotted says so.
/// </summary>
internal sealed class CheckedLinesWriter(Stream output) : IDisposable
{
    private readonly IncrementalHash _sha256 = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public static string Trailer(IncrementalHash sha256) =>
        $$"""{"sha256":"{{Convert.ToBase64String(sha256.GetCurrentHash())}}"}""";

    public void WriteLine(ReadOnlySpan<byte> line)
    {
        Write(line);
        Write("\n"u8);
    }

    public void End()
    {
        WriteLine(Encoding.UTF8.GetBytes(Trailer(_sha256)));
        output.Flush();
    }

    public void Dispose() => _sha256.Dispose();

    private void Write(ReadOnlySpan<byte> bytes)
    {
        _sha256.AppendData(bytes);
        output.Write(bytes);
    }
}

/// <summary>Reads what <see cref="CheckedLinesWriter"/> wrote.</summary>
internal sealed class CheckedLinesReader : IDisposable
{
    private readonly IncrementalHash _sha256 = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly StreamReader _reader;
    private string? _next;

    public CheckedLinesReader(Stream input)
    {
        _reader = new(input, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, 64 * 1024, leaveOpen: true);
        _next = _reader.ReadLine();
    }

    /// <summary>Whether only the last line is left.</summary>
    public bool IsAtEnd => _reader.EndOfStream;

    /// <exception cref="VerificationException">There are no more lines.</exception>
    public string ReadLine()
    {
        if (_next is not { } line || IsAtEnd)
        {
            throw new VerificationException("It is cut off.");
        }

        _sha256.AppendData(Encoding.UTF8.GetBytes(line));
        _sha256.AppendData("\n"u8);
        _next = _reader.ReadLine();
        return line;
    }

    /// <exception cref="VerificationException">The lines are not those that were written.</exception>
    public void SkipToEnd()
    {
        while (!IsAtEnd)
        {
            ReadLine();
        }

        if (_next != CheckedLinesWriter.Trailer(_sha256))
        {
            throw new VerificationException(
                "Its lines do not match the checksum at its end, so it was cut or changed."
            );
        }
    }

    public void Dispose()
    {
        _reader.Dispose();
        _sha256.Dispose();
    }
}
