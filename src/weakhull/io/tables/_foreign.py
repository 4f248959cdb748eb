"""The formats that are known by their first bytes, but not read. Each has a way to convert it."""

from weakhull.files._formats import Format


def _by_pandas(call: str, needs: str = "") -> str:
    way = f"Convert it first, as with pandas.{call}.to_parquet('table.parquet')."
    return f"{way} That needs {needs}." if needs else way


_IN_R = "Convert it first in R, as with {}write.csv({}, 'table.csv', row.names = FALSE)."
_BY_XARRAY = "Convert it first, as with xarray.open_dataset(FILE).to_dataframe().to_csv('table.csv')."
_UNPACK = "Unpack it, and name the table in it."

FOREIGN_FORMATS = (
    Format("an old or password-protected Excel workbook", b"\xd0\xcf\x11\xe0"),
    Format("a PDF document", b"%PDF-"),
    Format("a picture", rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*"),
    Format("compressed with Zstandard", rb"\x28\xb5\x2f\xfd"),
    Format("a 7z or RAR archive", rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07", way_out=_UNPACK),
    Format("a tar archive", rb"(?s).{257}ustar(\0| {2}\0)", way_out=_UNPACK),
    Format("an SPSS file", rb"\$FL[23]", way_out=_by_pandas("read_spss(FILE)", "pyreadstat")),
    Format(
        "a SAS transport file",
        rb"HEADER RECORD\*{7}LIB",
        way_out="Convert it first, as with pyreadstat.read_xport(FILE)[0].to_parquet('table.parquet').",
    ),
    Format("a SAS data set", rb"\0{12}\xc2\xea\x81\x60", way_out=_by_pandas("read_sas(FILE)")),
    Format("an R object (RDS)", rb"[XB]\n\0\0\0[\x02\x03]", way_out=_IN_R.format("", "readRDS(FILE)")),
    Format("an R workspace", rb"RD[ABX][23]\n[ABX]\n", way_out=_IN_R.format("load(FILE) and ", "NAME")),
    Format(
        "a flow cytometry file (FCS)",
        rb"FCS\d\.\d {4}",
        way_out="Convert it first, as with fcsparser.parse(FILE)[1].to_csv('table.csv', index=False).",
    ),
    Format(
        "a MATLAB file", rb"MATLAB \d\.\d MAT-file", way_out="Convert it first in MATLAB, with writetable."
    ),
    Format("HDF5 or netCDF", rb"\x89HDF\r\n|CDF[\x01\x02\x05]", way_out=_BY_XARRAY),
    Format(
        "a Python pickle", rb"\x80[\x02-\x05]", way_out="If you trust it: " + _by_pandas("read_pickle(FILE)")
    ),
    Format("in the first version of Feather", b"FEA1\0", way_out=_by_pandas("read_feather(FILE)")),
    Format("an ORC file", rb"ORC[\0-\x08\x11]", way_out=_by_pandas("read_orc(FILE)")),
    Format("FlatGeobuf", rb"fgb\x03", way_out="Convert it first, as with ogr2ogr table.gpkg FILE."),
    Format("a NumPy array", b"\x93NUMPY"),
    Format("a Git LFS pointer to a file that has not been fetched", b"version https://git-lfs"),
)
