//! Square matrices of two to four rows, stored by columns as in GLSL.

use crate::field::{Scalar, Vector};

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix(Vec<Vector>);

impl Matrix {
    pub fn from_columns(size: usize, column: impl FnMut(usize) -> Vector) -> Self {
        Self((0..size).map(column).collect())
    }

    /// `entry` takes a column and a row.
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> Scalar) -> Self {
        Self::from_columns(size, |column| {
            Vector::from_fn(size, |row| entry(column, row))
        })
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn column(&self, index: usize) -> Vector {
        self.0[index]
    }

    /// The entries, column by column.
    pub fn entries(&self) -> impl Iterator<Item = Scalar> {
        self.0.iter().flat_map(|column| column.iter().copied())
    }

    /// `matrix * column`.
    pub fn times_column(&self, column: Vector) -> Vector {
        (1..self.size()).fold(self.0[0] * column.part(0), |sum, index| {
            sum + self.0[index] * column.part(index)
        })
    }

    /// `row * matrix`.
    pub fn after_row(&self, row: Vector) -> Vector {
        Vector::from_fn(self.size(), |index| row.dot(self.0[index]))
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.size(), |column, row| self.0[row][column])
    }

    pub fn determinant(&self) -> Scalar {
        if self.size() == 1 {
            return self.0[0][0];
        }
        self.0[0].dot(Vector::from_fn(self.size(), |row| self.cofactor(0, row)))
    }

    pub fn inverse(&self) -> Self {
        let determinant = self.determinant();
        Self::from_fn(self.size(), |column, row| {
            self.cofactor(row, column) / determinant
        })
    }

    fn cofactor(&self, column: usize, row: usize) -> Scalar {
        let past = |index: usize, gap: usize| index + usize::from(index >= gap);
        let minor = Self::from_fn(self.size() - 1, |across, down| {
            self.0[past(across, column)][past(down, row)]
        });
        if (column + row).is_multiple_of(2) {
            minor.determinant()
        } else {
            -minor.determinant()
        }
    }
}
