using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Cli;

/// <summary>
/// <c>verify ARCHIVE</c>. A file is read as it is needed, since an archive may be larger than memory.
/// </summary>
internal static class ArchiveCheck
{
    private const int BytesToTell = 64;

    /// <summary>The file's content if it is an archive. Null for anything else, a missing file or a pipe too.</summary>
    public static FileStream? TryOpen(string path)
    {
        // A pipe has no length, and must not be opened twice.
        if (path == InputFiles.StandardInput || !File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return null;
        }

        var file = File.OpenRead(path);
        var start = new byte[BytesToTell];
        if (file.CanSeek && AuditArchive.IsArchive(start.AsSpan(0, file.Read(start))))
        {
            file.Position = 0;
            return file;
        }

        file.Dispose();
        return null;
    }

    /// <summary>Whether the file is an archive of rounds that the node has pruned since it was written.</summary>
    public static bool HoldsPrunedRounds(string path, PruneView? latest)
    {
        using var file = latest is null ? null : TryOpen(path);
        if (file is null)
        {
            return false;
        }

        using var archive = new ArchiveReader(file);
        var startsAfterPruned = archive.Scope.Period.From >= latest!.Before;
        return !startsAfterPruned && archive.Scope.Prune?.Archive != latest.Archive;
    }

    public static async Task RunAsync(Stream input, VerifierKey key, AuditOutput output, CancellationToken cancel)
    {
        using var archive = new ArchiveReader(input);
        using var audit = new HistoryAudit(archive, archive.Scope, key, output.Options(cancel));
        var report = await output.RunAsync(audit);
        archive.End();
        output.Conclude(report, key);
    }
}
