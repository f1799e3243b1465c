using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;

namespace AuctionPlatform.Fuzzing;

/// <summary>Reads the input as it is, and again below a trailer that vouches for it.</summary>
internal sealed class BackupTarget : Target
{
    private readonly string _path = Path.Combine(AppContext.BaseDirectory, "input.backup");

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var lines = Released("auction.backup").Split('\n');
            var header = Encoding.UTF8.GetBytes($"{lines[0]}\n");
            var events = Encoding.UTF8.GetBytes($"{lines[0]}\n{lines[1]}\n");
            return [header, events, WithTrailer(header), WithTrailer(events)];
        }
    }

    public override void Run(byte[] input)
    {
        Inspect(input);
        Inspect(WithTrailer(input));
    }

    private static byte[] WithTrailer(byte[] lines)
    {
        var events = lines.AsSpan().Count((byte)'\n') - 1;
        var sha256 = Convert.ToBase64String(SHA256.HashData(lines));
        return [.. lines, .. Encoding.UTF8.GetBytes($"{{\"events\":{events},\"sha256\":\"{sha256}\"}}\n")];
    }

    private void Inspect(byte[] bytes)
    {
        File.WriteAllBytes(_path, bytes);
        MayRefuse<StartupException>(() =>
        {
            var backup = BackupFile.Inspect(_path);
            Require(backup.Events >= 0, "A count of events is not negative.");
            Require(
                backup.Lines().Count() <= backup.Events + backup.Rows,
                "No line is restored that the trailer did not count."
            );
        });
    }
}
